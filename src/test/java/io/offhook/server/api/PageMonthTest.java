package io.offhook.server.api;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.offhook.testing.Browser;
import io.offhook.testing.LocalServer;
import io.offhook.testing.Networks;
import io.offhook.testing.PageUser;
import io.offhook.testing.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A whole month, done on the page in Chromium, by keyboard. */
class PageMonthTest {
    @TempDir
    Path folder;

    private Browser browser;
    private PageUser analyst;

    /** A call of ten minutes on each day. */
    static String calls(int group, IntStream days) {
        return days.mapToObj(day -> Samples.call(
                        "PHX", group, "originating", "6025550101", "5205550102", "2026-03-%02d".formatted(day), 600))
                .collect(joining());
    }

    @Test
    void shouldRunAMonthFromItsFirstFileToItsStatement() throws Exception {
        Path configuration = Networks.small()
                .with("end-offices.csv", "end_office,state,time_zone,tariff\nPHX,AZ,America/Phoenix,zayo-az\n")
                .with(
                        "trunk-groups.csv",
                        "end_office,trunk_group,routing,signaling,carrier,miles\nPHX,1,direct,ss7,0288,12\nPHX,2,direct,mf,0222,12\n")
                .writeTo(folder.resolve("config"));
        try (Browser opened = new Browser(folder.resolve("browser"));
                LocalServer server = AccessTest.guarded(configuration, folder.resolve("data"))) {
            browser = opened;
            analyst = new PageUser(browser);
            browser.downloadTo(folder.resolve("downloads"));
            browser.open(server.url() + "/");
            signIn();
            load();
            clearSuspense(configuration);
            estimate();
            moveCallToItsCarrier(configuration);
            findAndCompare();
            close();
            assertFitsAPhone();
            analyst.press("Sign out");
            browser.awaitText("#sign-in", "needs a read or admin token");
            assertThat(browser.text("body")).doesNotContain("2026");
        }
    }

    private void signIn() throws IOException {
        analyst.submit("#sign-in input", "a-guess");
        analyst.isTold("does not know that token");
        analyst.submit("#sign-in input", AccessTest.token("send"));
        analyst.isTold("lacks the read role");
        analyst.submit("#sign-in input", "\u200b" + AccessTest.token("read") + " ");
        browser.awaitText("#holders", "read");
        browser.awaitText("#first-steps", "No records have come yet");
        photograph("empty");
    }

    private void load() throws IOException {
        analyst.drop(
                "march.csv",
                Samples.HEADER + calls(1, IntStream.rangeClosed(1, 31).filter(day -> day != 18))
                        + calls(7, IntStream.of(5)) + "not a record\n");
        analyst.answer("send role", AccessTest.token("send"));
        analyst.isTold("32 records taken: 30 mediated, 2 suspended");
        analyst.drop("letter.txt", "Dear analyst");
        analyst.isTold("letter.txt was refused");
        analyst.drop(
                "a-test-file-whose-name-is-far-too-long-for-a-phone-to-show-on-one-line.csv",
                Samples.HEADER + calls(2, IntStream.of(6)));
        browser.awaitText("#loads tbody tr", "a-test-file");
        analyst.pressIn("#loads tr", "a-test-file", "Withdraw");
        analyst.answer("admin role", AccessTest.token("read"));
        browser.awaitText("dialog", "lacks the admin role");
        analyst.answer("admin role", AccessTest.token("admin"));
        browser.awaitText("dialog", "2026-03 0222 -10");
        photograph("withdraw");
        analyst.answer("Withdraw http:a-test-file", "a test file");
        analyst.isTold("1 bill changed, by -10 minutes");
        browser.awaitText("#loads tfoot", "Total 33 30 0 0 2 0 0 1");
        photograph("loads");
    }

    private void clearSuspense(Path configuration) throws IOException {
        analyst.press("Suspense");
        analyst.press("unknown-trunk-group");
        browser.awaitText("#cure", "Add what is missing");
        photograph("suspense");
        Files.writeString(
                configuration.resolve("trunk-groups.csv"), "PHX,7,direct,ss7,0222,12\n", StandardOpenOption.APPEND);
        analyst.press("Reload");
        analyst.isTold("The configuration is reloaded");
        analyst.press("Recycle");
        browser.awaitText("dialog", "http:march.csv unknown-trunk-group 1 10");
        analyst.agree("Recycle 1 record?");
        analyst.isTold("This list now has 0 records");
        analyst.press("bad-record");
        analyst.press("Write off");
        analyst.answer("Write off 1 record", "a stray line");
        analyst.isTold("1 record written off");
    }

    private void estimate() throws IOException {
        analyst.press("Closing");
        browser.awaitText("#calendar [data-mark=missing]", "18");
        analyst.pressIn("#gaps tr", "2026-03-18", "Estimate");
        analyst.answer("Bill this estimate", "the switch lost it");
        analyst.isTold("10 estimated minutes added at PHX");
        browser.awaitText("#calendar [data-mark=estimated]", "18");
        photograph("closing");
    }

    private void moveCallToItsCarrier(Path configuration) throws IOException {
        Networks.copyOf(configuration)
                .replacing("trunk-groups.csv", "PHX,7,direct,ss7,0222", "PHX,7,direct,ss7,0288")
                .writeTo(configuration);
        analyst.press("Loads");
        analyst.press("Reload");
        analyst.isTold("reprocess");
        analyst.press("Reprocess");
        browser.awaitText("dialog", "2026-03 0222 -10");
        analyst.answer("Reprocess", "wrong carrier");
        analyst.isTold("2 bills changed, by 0 minutes");
        analyst.press("History");
        browser.awaitText("#history tbody tr", "wrong carrier");
    }

    private void findAndCompare() throws IOException {
        analyst.press("Calls");
        analyst.submit("#calls [name=trunk_group]", "7");
        browser.awaitText("#calls tbody", "2026-03-05 10:00:01");
        browser.awaitText("#calls tbody summary", "Local party");
        photograph("calls");
        analyst.choose(
                "#compare [type=file]",
                Files.writeString(
                        folder.resolve("theirs.csv"), Samples.HEADER + calls(1, IntStream.rangeClosed(1, 17))));
        browser.awaitText("dialog", "matched 17");
        browser.awaitText("dialog", "Dollars");
        photograph("compare");
        analyst.pressIn("dialog", "", "Close");
        analyst.isTold("14 calls did not match");
    }

    /** Thirty days of ten minutes, one more estimated, and the recycled call. */
    private void close() throws IOException {
        analyst.press("Closing");
        analyst.press("Close 2026-03");
        browser.awaitText("dialog", "no suspended record");
        analyst.agree("Close 2026-03?");
        analyst.isTold("2026-03 is closed");
        browser.awaitText("#period", "closed");
        analyst.pressIn("#statements tr", "0288", "html");
        await().atMost(Duration.ofSeconds(30))
                .untilAsserted(() -> assertThat(folder.resolve("downloads/statement-2026-03-0288.html"))
                        .exists()
                        .content()
                        .contains("Final", "<dd>320</dd>"));
        photograph("closed");
    }

    private void assertFitsAPhone() throws IOException {
        browser.resize(390);
        for (String view : List.of("Overview", "Loads", "Suspense", "Usage", "Calls", "Closing", "History")) {
            analyst.press(view);
            photograph("phone-" + view);
            assertThat(
                            browser.run(
                                    "[...document.querySelectorAll('body *')].filter(each => each.getBoundingClientRect().right > 390).length"))
                    .as(view)
                    .isEqualTo("0");
        }
    }

    private void photograph(String name) throws IOException {
        browser.awaitText("main[aria-busy=false]:not(.stale)", " ");
        browser.screenshot(Path.of("target/page-" + name + ".png"));
    }
}
