package io.offhook.server.admin;

import static java.util.stream.Collectors.joining;

import io.offhook.core.entry.Entry;
import io.offhook.core.entry.HistoryLine;
import io.offhook.runtime.node.CoreHost;
import io.offhook.text.Labels;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Puts acts on record, in the books and in the log. */
final class History {
    private static final Logger LOG = LoggerFactory.getLogger(History.class);

    private final CoreHost host;

    History(CoreHost host) {
        this.host = host;
    }

    /** The act is on record before it starts, so a kill cannot leave one done and unrecorded. */
    <T> T record(HistoryLine act, Supplier<T> work, Function<T, String> outcome) {
        CompletableFuture<?> begun = host.enqueue(new Entry.History(act));
        T result = work.get();
        begun.join();
        HistoryLine ended = act.endedWith(outcome.apply(result));
        host.command(new Entry.History(ended));
        log(ended);
        return result;
    }

    Map<String, Object> record(HistoryLine act, Supplier<Map<String, Object>> work) {
        return record(act, work, History::describe);
    }

    static String describe(Map<String, Object> answer) {
        return answer.entrySet().stream()
                .filter(fact ->
                        !fact.getKey().equals("note") && !fact.getValue().equals(List.of()))
                .map(fact -> fact.getKey().replace('_', ' ') + ": " + fact.getValue())
                .collect(joining("; "));
    }

    static void log(HistoryLine act) {
        LOG.info(
                "{}",
                Labels.printable(act.what() + " " + act.subject() + " by " + act.who() + " from " + act.address()
                        + (act.note().isEmpty() ? "" : " (" + act.note() + ")") + ": " + act.outcome()));
    }
}
