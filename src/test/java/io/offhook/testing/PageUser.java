package io.offhook.testing;

import static org.awaitility.Awaitility.await;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;

/** Someone at the built-in page, who finds its controls by their words and works them by keyboard. */
public final class PageUser {
    private final Browser browser;

    public PageUser(Browser browser) {
        this.browser = browser;
    }

    /** Follows the link, or presses the button, that starts with these words. */
    public void press(String words) {
        pressIn("body", "", words);
    }

    /** As {@link #press}, within the first of some elements that holds a text. */
    public void pressIn(String containers, String holding, String words) {
        String control = "[...[...document.querySelectorAll(`%s`)].find(each => each.textContent.includes(`%s`))"
                        .formatted(containers, holding)
                + "?.querySelectorAll('a, button:enabled') ?? []].find(each => each.textContent.trim().startsWith(`%s`))"
                        .formatted(words);
        enterOn(control);
    }

    /** Types over whatever the field holds. */
    public void type(String field, String text) {
        untilDone(field, () -> {
            if (!focus(element(field))) {
                return false;
            }
            browser.run("document.activeElement.select()");
            browser.call("Input.insertText", Map.of("text", text));
            return browser.run("document.activeElement.value").equals(text);
        });
    }

    public void submit(String field, String text) {
        type(field, text);
        enterOn(element(field));
    }

    public void answer(String question, String text) {
        browser.awaitText("#question", question);
        submit("dialog input", text);
    }

    public void agree(String question) {
        browser.awaitText("#question", question);
        pressIn("dialog", "", browser.run("document.querySelector('dialog .agree').textContent"));
    }

    public void isTold(String sentence) {
        browser.awaitText("#message", sentence);
    }

    public void drop(String name, String content) {
        browser.run("""
            {
              const dataTransfer = new DataTransfer();
              dataTransfer.items.add(new File([`%s`], `%s`));
              document.body.dispatchEvent(new DragEvent('drop', {dataTransfer, bubbles: true}));
            }""".formatted(content, name));
    }

    public void choose(String field, Path file) {
        String input = browser.call("Runtime.evaluate", Map.of("expression", element(field)))
                .at("/result/objectId")
                .asText();
        browser.call("DOM.setFileInputFiles", Map.of("objectId", input, "files", List.of(file.toString())));
    }

    private boolean focus(String control) {
        return browser.run("""
            {
              const node = %s;
              window.keyArrived = false;
              node?.addEventListener('keydown', () => window.keyArrived = true, {once: true});
              node?.focus();
              node === document.activeElement
            }""".formatted(control)).equals("true");
    }

    private void enterOn(String control) {
        untilDone(control, () -> {
            if (!focus(control)) {
                return false;
            }
            for (String type : List.of("keyDown", "keyUp")) {
                browser.call(
                        "Input.dispatchKeyEvent",
                        Map.of("type", type, "key", "Enter", "windowsVirtualKeyCode", 13, "text", "\r"));
            }
            return browser.run("window.keyArrived").equals("true");
        });
    }

    /** A control may not be there yet, and Chromium drops input until a new page has been painted. So input is repeated until it arrives. */
    private static void untilDone(String what, Callable<Boolean> attempt) {
        await().alias(what)
                .pollInSameThread()
                .pollDelay(Duration.ZERO)
                .atMost(Browser.PATIENCE)
                .until(attempt);
    }

    private static String element(String selector) {
        return "document.querySelector(`" + selector + "`)";
    }
}
