package io.offhook;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import io.offhook.runtime.disk.Disk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureTest {
    private static final JavaClasses PRODUCT = new ClassFileImporter().importPath("target/classes");
    /** Each uses only those before it. */
    private static final List<String> ORDER = List.of(
            "text", "store", "model", "input", "config", "core", "report", "runtime", "upgrade", "server", "cli");

    private static String[] packages(List<String> names) {
        return names.stream().map(name -> "io.offhook." + name + "..").toArray(String[]::new);
    }

    @Test
    void shouldKeepThePackagesInOrder() {
        classes().should().resideInAnyPackage(packages(ORDER)).check(PRODUCT);
        assertInOrder(ORDER);
    }

    @ParameterizedTest
    @CsvSource({
        "core, period state identity measure ledger book billing toll tap assembly batch suspense entry mediation shard correction",
        "core.assembly, held circuit supervision",
        "report, table books suspense bills effects coverage calls compare notices statement",
        "input, chunk tap record frame cell time row mapped plan baf emi isup sip radius capture lines document archive stream",
        "cli, terminal generate inspect replay option client local serve"
    })
    void shouldKeepTheFoldersOfAPackageInOrder(String name, String folders) throws IOException {
        try (Stream<Path> all = Files.list(Path.of("src/main/java/io/offhook", name.split("\\.")))) {
            assertThat(all.filter(Files::isDirectory).map(Disk::name)).containsExactlyInAnyOrder(folders.split(" "));
        }
        assertInOrder(
                Stream.of(folders.split(" ")).map(folder -> name + "." + folder).toList());
    }

    private static void assertInOrder(List<String> order) {
        for (int i = 1; i < order.size(); i++) {
            noClasses()
                    .that()
                    .resideInAnyPackage(packages(order.subList(0, i)))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(packages(order.subList(i, order.size())))
                    .check(PRODUCT);
        }
    }

    @Test
    void shouldDescribeEveryPackage() throws IOException {
        try (Stream<Path> all = Files.walk(Path.of("src/main/java/io/offhook"))) {
            assertThat(all.skip(1).filter(Files::isDirectory))
                    .isNotEmpty()
                    .allSatisfy(folder -> assertThat(folder.resolve("package-info.java"))
                            .content()
                            .contains("Read {@link"));
        }
    }

    @Test
    void shouldDependOneWay() {
        slices().matching("io.offhook.(**)").should().beFreeOfCycles().check(PRODUCT);
    }

    @Test
    void shouldKeepHostsOutOfTheCore() {
        noClasses()
                .that()
                .resideInAnyPackage(packages(ORDER.subList(0, ORDER.indexOf("runtime"))))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "io.vertx..",
                        "io.netty..",
                        "org.apache.kafka..",
                        "net.openhft..",
                        "org.rocksdb..",
                        "io.micrometer..")
                .check(PRODUCT);
    }

    @Test
    void shouldReadNoClockOrFileInTheStateMachine() {

        noClasses()
                .that()
                .resideInAPackage("io.offhook.core..")
                .should()
                .callMethod(System.class, "currentTimeMillis")
                .orShould()
                .callMethod(Instant.class, "now")
                .orShould()
                .dependOnClassesThat()
                .resideInAnyPackage("java.nio.file..", "java.net..")
                .check(PRODUCT);
    }

    @Test
    void shouldKeepTheGeneratorApartFromTheCoreItChecks() {
        noClasses()
                .that()
                .resideInAPackage("io.offhook.cli.generate..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "io.offhook.core..",
                        "io.offhook.input",
                        "io.offhook.input.capture",
                        "io.offhook.input.cell",
                        "io.offhook.input.frame",
                        "io.offhook.input.isup",
                        "io.offhook.input.plan",
                        "io.offhook.input.time",
                        "io.offhook.input.row")
                .check(PRODUCT);
    }
}
