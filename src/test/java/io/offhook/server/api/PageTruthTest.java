package io.offhook.server.api;

import static io.offhook.server.api.PageMonthTest.calls;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.testing.Browser;
import io.offhook.testing.LocalServer;
import io.offhook.testing.Networks;
import io.offhook.testing.PageUser;
import io.offhook.testing.Relay;
import io.offhook.testing.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The page stays true while the books, the server and the network change under it. */
class PageTruthTest {
    private static final String FRESH = "main:not(.stale) ";

    @TempDir
    static Path profile;

    private static Browser browser;
    private static PageUser analyst;

    @TempDir
    Path folder;

    private Path configuration;
    private LocalServer server;
    private Relay network;

    @BeforeAll
    static void openBrowser() throws IOException {
        browser = new Browser(profile);
        analyst = new PageUser(browser);
    }

    @AfterAll
    static void closeBrowser() {
        if (browser != null) {
            browser.close();
        }
    }

    /** March has 100 minutes. */
    @BeforeEach
    void start() throws Exception {
        configuration = Networks.small().writeTo(folder.resolve("config"));
        server = new LocalServer(configuration, folder.resolve("data"));
        network = new Relay(server.httpPort());
        send("march.csv", calls(1, IntStream.rangeClosed(1, 10)));
    }

    @AfterEach
    void stop() throws IOException {
        browser.open("about:blank");
        network.close();
        server.close();
    }

    private String send(String source, String rows) {
        return server.request("POST", "/v1/records?source=" + source, (Samples.HEADER + rows).getBytes(UTF_8))
                .json()
                .get("load")
                .asText();
    }

    private void open(String query) {
        browser.open(network.url() + "/?" + query);
    }

    @Test
    void shouldDimItsFiguresWhileTheServerHangs() {
        open("");
        browser.awaitText(FRESH + "#bills", "access minutes 100");
        network.setSilent(true);
        browser.awaitText("#status", "does not answer");
        browser.awaitText("main.stale #bills", "access minutes 100");
        browser.awaitText("#as-of", "These figures are from");
        send("more.csv", calls(1, IntStream.of(11)));
        network.setSilent(false);
        browser.awaitText(FRESH + "#bills", "access minutes 110");
        assertThat(browser.text("#status")).isEqualTo("ready");
    }

    @Test
    void shouldShowNewAmountsAfterARestartThatBringsNoRecord() throws Exception {
        open("view=usage");
        browser.awaitText(FRESH + "#usage tfoot", "Total 100 0 0 100");
        server.close();
        browser.awaitText("#status", "does not answer");
        Networks.copyOf(configuration)
                .with("factors.csv", "factor,percent,received\npvu-company,10,2025-01-10\n")
                .writeTo(configuration);
        server = new LocalServer(configuration, folder.resolve("data"));
        network.leadTo(server.httpPort());
        browser.awaitText(FRESH + "#usage tfoot", "Total 100 0 10 90");
    }

    @Test
    void shouldFollowAColleaguesCloseAndKeepHalfTypedText() {
        open("view=usage");
        analyst.type("#filters [name=end_office]", "PH");
        server.post("/v1/periods/2026-03/close");
        browser.awaitText("#period", "closed");
        assertThat(browser.run("document.activeElement.value")).isEqualTo("PH");
    }

    @Test
    void shouldRefuseACloseThatAColleagueHasOvertaken() {
        String extra = send("extra.csv", calls(2, IntStream.of(3)));
        open("view=closing");
        analyst.press("Close 2026-03");
        browser.awaitText("dialog", "Close the period");
        server.post("/v1/loads/" + extra + "/withdraw?note=mine");
        browser.awaitText("dialog", "The books may have changed");
        analyst.agree("Close 2026-03?");
        analyst.isTold("Nothing was done: another act");
        assertThat(server.json("/v1/periods").at("/0/status").asText()).isEqualTo("open");
    }

    @Test
    void shouldWriteOffOnlyTheRecordsThatItShowedAndOnlyOnce() {
        send("first.csv", calls(3, IntStream.rangeClosed(1, 25)));
        open("view=suspense");
        analyst.press("Next");
        browser.awaitText("#suspense", "Rows 21 to 25");
        analyst.press("Write off");
        browser.awaitText("dialog", "http:first.csv unknown-carrier 25 250");
        send("second.csv", calls(3, IntStream.rangeClosed(26, 28)));
        analyst.type("dialog input", "test calls");
        browser.run("{ const agree = document.querySelector('dialog .agree'); agree.click(); agree.click() }");
        analyst.isTold("25 records written off");
        assertThat(server.balance("suspended")).isEqualTo(3);
        assertThat(server.json("/v1/history").findValuesAsText("note")).containsOnlyOnce("test calls");
    }

    @Test
    void shouldPreferATickedRecord() {
        send("resent.csv", calls(1, IntStream.of(1, 2)).replace("10:10:01", "10:12:01"));
        open("view=suspense&reason=conflict");
        browser.awaitText("#suspense-acts", "the 2 records");
        browser.run("document.querySelector('#suspense [type=checkbox]').click()");
        analyst.press("Prefer");
        analyst.answer("Bill 1 record in place", "the switch was right");
        analyst.isTold("1 bill changed, by 2 minutes");
        assertThat(server.balance("suspended")).isEqualTo(1);
    }

    @Test
    void shouldSayThatACutUploadMayBePartlyTakenAndBillItOnceWhenItIsSentAgain() throws IOException {
        Path file = Files.writeString(
                folder.resolve("long.csv"),
                Samples.HEADER
                        + IntStream.range(0, 20_000)
                                .mapToObj(i -> Samples.call(
                                                "PHX", 1, "originating", "6025550101", "5205550102", "2026-03-20", 60)
                                        .replace("5205550102", "52055501%02d".formatted(i % 100))
                                        .replace("6025550101", "60255501%02d".formatted(i / 100 % 100))
                                        .replace("T10:", "T1%d:".formatted(i / 10_000)))
                                .collect(joining()));
        open("view=loads");
        browser.awaitText("#loads", "march.csv");
        network.cutAfter(Files.size(file) / 2);
        analyst.choose("#drop input", file);
        analyst.isTold("long.csv may have been taken in part");
        network.cutAfter(Long.MAX_VALUE);
        analyst.choose("#drop input", file);
        analyst.isTold("20,000 records taken");
        analyst.press("Overview");
        browser.awaitText(FRESH + "#bills", "access minutes 20,100");
    }

    @Test
    void shouldGoBackToAFilterAndSayWhenOneIsUnknown() {
        open("view=usage&end_office=phx");
        browser.awaitText("#usage tfoot", "Total 100");
        analyst.submit("#filters [name=end_office]", "NOWHERE");
        browser.awaitText("#usage", "No end office is called NOWHERE");
        assertThat(browser.run("document.activeElement.name")).isEqualTo("end_office");
        browser.run("history.back()");
        browser.awaitText("#usage tfoot", "Total 100");
        assertThat(browser.run("document.querySelector('#filters [name=end_office]').value"))
                .isEqualTo("phx");
    }

    @Test
    void shouldMarkAReversalAndDrawItBelowZero() throws IOException {
        String wrong = send("wrong.csv", calls(2, IntStream.of(3)));
        server.post("/v1/periods/2026-03/close");
        server.post("/v1/loads/" + wrong + "/withdraw?note=wrong");
        open("period=2026-04");
        browser.awaitText("#by-carrier", "0222 -10");
        assertThat(browser.run("document.querySelector('#by-carrier .below i').offsetWidth > 0"))
                .isEqualTo("true");
        browser.screenshot(Path.of("target/page-negative.png"));
        analyst.press("Usage");
        browser.awaitText("#usage .mark", "reversed");
    }

    @Test
    void shouldKeepATickWhenItsRowLeavesThePage() throws IOException {
        send("first.csv", calls(3, IntStream.of(1)));
        open("view=suspense");
        browser.awaitText("#suspense-acts", "the 1 record");
        browser.run("document.querySelector('#suspense [type=checkbox]').click()");
        send("second.csv", calls(3, IntStream.rangeClosed(2, 30)));
        browser.awaitText("#suspense", "Rows 1 to 20");
        analyst.press("Write off");
        browser.awaitText("dialog", "http:first.csv unknown-carrier 1 10 Total 1 10");
        Networks.small()
                .replacing("trunk-groups.csv", "PHX,3,tandem,ss7,", "PHX,3,tandem,ss7,0333")
                .writeTo(configuration);
        server.post("/v1/config/reload");
        analyst.answer("Write off 1 record", "nobody's");
        analyst.isTold("Nothing was done: another act");
        assertThat(server.balance("suspended")).isEqualTo(30);
    }

    @Test
    void shouldSendAFileThatIsDroppedWhileAnotherIsOnItsWay() {
        open("view=loads");
        browser.awaitText("#loads", "march.csv");
        browser.run("""
   for (const row of `%s`.trim().split('\\n')) {
     const dataTransfer = new DataTransfer();
     dataTransfer.items.add(new File([`%s${row}\\n`], 'one-call.csv'));
     document.body.dispatchEvent(new DragEvent('drop', {dataTransfer, bubbles: true}));
   }""".formatted(calls(1, IntStream.of(11, 12)), Samples.HEADER));
        browser.awaitText("#loads tfoot", "Total 12 12");
    }

    @Test
    void shouldNotCallAListEmptyPastItsLastPageNorIgnoreAFilterSilently() {
        open("view=usage&page=9&trunk_group=2");
        browser.awaitText("#usage", "past the last row");
        assertThat(browser.text("body")).doesNotContain("There is nothing").contains("no filter called trunk_group");
    }
}
