package io.offhook;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.time.Instant;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses PRODUCT = new ClassFileImporter().importPath("target/classes");
    private static final String[] CORE = Stream.of(
                    "store",
                    "text",
                    "call",
                    "tariff",
                    "network",
                    "record",
                    "format",
                    "toll",
                    "config",
                    "supervision",
                    "usage",
                    "billing",
                    "core",
                    "report",
                    "assurance")
            .map(name -> "io.offhook." + name + "..")
            .toArray(String[]::new);

    @Test
    void shouldDependOneWay() {
        slices().matching("io.offhook.(**)").should().beFreeOfCycles().check(PRODUCT);
    }

    @Test
    void shouldKeepHostsOutOfTheCore() {
        noClasses()
                .that()
                .resideInAnyPackage(CORE)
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
        String[] machine = {
            "io.offhook.core..",
            "io.offhook.supervision..",
            "io.offhook.usage..",
            "io.offhook.billing..",
            "io.offhook.toll.."
        };
        noClasses()
                .that()
                .resideInAnyPackage(machine)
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
                .resideInAPackage("io.offhook.traffic..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "io.offhook.core..",
                        "io.offhook.usage..",
                        "io.offhook.billing..",
                        "io.offhook.supervision..",
                        "io.offhook.format..")
                .check(PRODUCT);
    }
}
