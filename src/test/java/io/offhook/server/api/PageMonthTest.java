package io.offhook.server.api;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.offhook.testing.Browser;
import io.offhook.testing.LocalServer;
import io.offhook.testing.Networks;
import io.offhook.testing.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A whole month, done on the page in Chromium, by keyboard. */
class PageMonthTest {
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    @TempDir
    Path folder;

    private Browser browser;

    private static String calls(int group, IntStream days) {
        return days.mapToObj(day -> Samples.call(
                        "PHX", group, "originating", "6025550101", "5205550102", "2026-03-%02d".formatted(day), 600))
                .collect(joining());
    }

    @Test
    void shouldRunAMonthFromItsFirstFileToItsStatement() throws Exception {
        Path configuration = Networks.small().writeTo(folder.resolve("config"));
        try (Browser opened = new Browser(folder.resolve("browser"));
                LocalServer server = AccessTest.guarded(configuration, folder.resolve("data"))) {
            browser = opened;
            browser.call(
                    "Browser.setDownloadBehavior",
                    Map.of(
                            "behavior",
                            "allow",
                            "downloadPath",
                            folder.resolve("downloads").toString()));
            browser.open(server.url() + "/");
            type("#sign-in:not([hidden]) input", AccessTest.token("read"));
            load();
            clearSuspense(configuration);
            pressIn("#notices tr", "2026-03-18", "a");
            press("#estimates form button");
            answer("Bill this estimate?", "the switch lost it");
            browser.awaitText("#estimates .rows", "2026-03-18");
            Networks.copyOf(configuration)
                    .replacing("trunk-groups.csv", "PHX,7,direct,ss7,0222", "PHX,7,direct,ss7,0288")
                    .writeTo(configuration);
            press("#reload");
            browser.awaitText("#message", "reprocess");
            press("#corrections form button");
            browser.awaitText("#question[open] .rows", "-10");
            answer("Reprocess", "wrong carrier");
            browser.awaitText("#history", "wrong carrier");
            close();
            assertFitsAPhone();
        }
    }

    private void load() {
        drop(
                "march.csv",
                Samples.HEADER + calls(1, IntStream.rangeClosed(1, 31).filter(day -> day != 18))
                        + calls(7, IntStream.of(5)) + "not a record\n");
        answer("send token", AccessTest.token("send"));
        browser.awaitText("#loaded", "mediated 30");
        drop("letter.txt", "Dear analyst");
        browser.awaitText("#loaded", "letter.txt was refused");
        drop("test.csv", Samples.HEADER + calls(2, IntStream.of(6)));
        browser.awaitText("#statements", "0222");
        pressIn("#loads tr", "test.csv", "button");
        answer("admin token", AccessTest.token("admin"));
        answer("Withdraw http:test.csv", "a test file");
        browser.awaitText("#history", "a test file");
    }

    private void clearSuspense(Path configuration) throws IOException {
        press("#reasons [name=unknown-trunk-group]");
        browser.awaitText("#cure", "Add what is missing");
        Files.writeString(
                configuration.resolve("trunk-groups.csv"), "PHX,7,direct,ss7,0222,,,,,12\n", StandardOpenOption.APPEND);
        press("#reload");
        browser.awaitText("#history", "reload");
        press("#recycle");
        browser.awaitText("#history", "recycle");
        press("#reasons [name=bad-record]");
        press("#write-off:enabled");
        answer("Write off every bad-record", "a stray line");
        browser.awaitText("#suspense .rows", "None.");
    }

    /** Thirty days of ten minutes, one more estimated, and the recycled call. */
    private void close() throws IOException {
        press("#check");
        browser.awaitText("#checklist", "No suspended records");
        browser.awaitText("#checklist", "0288320");
        browser.screenshot(Path.of("target/page-month.png"));
        press("#close-period:not([hidden])");
        press("#question[open] [value=yes]");
        browser.awaitText("#filters select", "2026-03 (closed)");
        press("#statements button");
        await().untilAsserted(() -> assertThat(folder.resolve("downloads/statement-2026-03-0288.html"))
                .exists()
                .content()
                .contains("Final", "<dd>320</dd>"));
    }

    private void assertFitsAPhone() throws IOException {
        browser.call(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", 390, "height", 800, "deviceScaleFactor", 1, "mobile", true));
        press("#filters button");
        assertThat(
                        browser.run(
                                "[...document.querySelectorAll('td, button, input')].filter(each => each.getBoundingClientRect().right > 390).length"))
                .isEqualTo("0");
        browser.awaitText("#by-day", "20");
        browser.screenshot(Path.of("target/page-phone.png"));
    }

    private void drop(String name, String content) {
        browser.run(
                "{ const dataTransfer = new DataTransfer(); dataTransfer.items.add(new File([`%s`], '%s')); document.body.dispatchEvent(new DragEvent('drop', {dataTransfer, bubbles: true})) }"
                        .formatted(content, name));
    }

    private void answer(String question, String text) {
        browser.awaitText("#question[open] h2", question);
        type("#question input", text);
    }

    /** The page never redraws a field that is being typed in. */
    private void type(String selector, String text) {
        await().alias(selector).pollInSameThread().atMost(PATIENCE).until(() -> focus("body", "", selector));
        browser.call("Input.insertText", Map.of("text", text));
        enter();
    }

    private void press(String selector) {
        pressIn("body", "", selector);
    }

    /** A redraw may replace the control between the focus and the key, so it is found afresh until the key reaches it. */
    private void pressIn(String container, String holding, String selector) {
        await().alias(selector).pollInSameThread().atMost(PATIENCE).until(() -> {
            if (!focus(container, holding, selector)) {
                return false;
            }
            enter();
            return browser.run("window.keyArrived").equals("true");
        });
    }

    private boolean focus(String container, String holding, String selector) {
        return browser.run("""
                        {
                          const node = [...document.querySelectorAll('%s')]
                            .find(each => each.textContent.includes('%s'))?.querySelector('%s');
                          window.keyArrived = false;
                          node?.addEventListener('keydown', () => window.keyArrived = true, {once: true});
                          node?.focus();
                          node === document.activeElement
                        }""".formatted(container, holding, selector)).equals("true");
    }

    private void enter() {
        for (String type : List.of("keyDown", "keyUp")) {
            browser.call(
                    "Input.dispatchKeyEvent",
                    Map.of("type", type, "key", "Enter", "windowsVirtualKeyCode", 13, "text", "\r"));
        }
    }
}
