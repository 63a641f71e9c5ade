package io.offhook.report.calls;

import static java.util.Comparator.comparingLong;
import static java.util.Objects.requireNonNull;

import io.offhook.core.circuit.CircuitId;
import io.offhook.core.circuit.LastCall;
import io.offhook.core.entry.EntrySource;
import io.offhook.core.suspense.Load;
import io.offhook.core.usage.DaySet;
import io.offhook.input.record.Signal;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.model.call.Times;
import io.offhook.model.network.TrunkGroup;
import io.offhook.report.Books;
import io.offhook.report.Report;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Lists the calls in progress: the openings that no later signal on their circuit has ended. */
public final class OpenCallSearch extends JournalScan {
    private static final int CIRCUITS_BETWEEN_SWEEPS = 200_000;
    private static final long MOST_DISORDER_MS = 10 * Times.MINUTE_MS;

    private static final class Circuit {
        @Nullable
        FoundCall opening;

        long openedMs;
        long answeredMs;
        long endedMs;

        /** In SIP, one fork may be refused and another answer afterwards. */
        boolean isOpen() {
            return openedMs > 0 && Math.max(openedMs, answeredMs) > endedMs;
        }
    }

    private final CallQuery query;
    private final Map<CircuitId, Circuit> circuits = new HashMap<>();
    private int sweepAt = CIRCUITS_BETWEEN_SWEEPS;

    private OpenCallSearch(Books books, CallQuery query) {
        super(books);
        this.query = query;
    }

    /** It reads the loads that have pending records, and all that came since, which may hold the releases. */
    public static Report of(Books books, CallQuery query, long limit, EntrySource entries) throws IOException {
        OpenCallSearch search = new OpenCallSearch(books, query);
        long sinceMs = search.loads().values().stream()
                .filter(load -> load.balance.pending() > 0)
                .mapToLong(Load::firstMs)
                .min()
                .orElse(Long.MAX_VALUE);
        search.scan(entries, DaySet.ALL, part -> {
            Load load = requireNonNull(search.loads().get(part));
            return load.lastMs() >= sinceMs && !load.isWithdrawn();
        });
        List<FoundCall> open = new ArrayList<>();
        for (Circuit circuit : search.circuits.values()) {
            FoundCall call = circuit.opening;
            if (call != null && circuit.isOpen() && search.isPending(call)) {
                requireNonNull(call.decoded).call().answeredMs =
                        circuit.answeredMs >= circuit.openedMs ? circuit.answeredMs : Times.NONE;
                open.add(call);
            }
        }
        open.sort(comparingLong(FoundCall::seizedMs));
        return CallSearch.report(open, (int) Math.min(limit, CallSearch.MOST_ROWS), search.incomplete);
    }

    private boolean isPending(FoundCall call) {
        Load load = loads().get(call.arrival.origin().loadDay());
        return query.hasLoad(call.arrival.origin().loadDay().load())
                && load != null
                && load.balance.pending() > 0
                && !isSetAside(call.arrival);
    }

    @Override
    public void onEvent(TrunkGroup group, SupervisionEvent event) {
        if (!countsHere(group)) {
            return;
        }
        Circuit circuit = circuits.computeIfAbsent(CircuitId.of(group, event.circuit), any -> new Circuit());
        boolean isSip = SupervisionEvent.isDialog(event.circuit);
        if (event.signal.opens() && event.timeMs > circuit.openedMs && !(isSip && circuit.isOpen())) {
            circuit.openedMs = event.timeMs;
            circuit.opening = opening(group, event, query);
        } else if (event.signal.answers() && (circuit.answeredMs < circuit.openedMs || !circuit.isOpen())) {
            circuit.answeredMs = Math.max(circuit.answeredMs, event.timeMs);
        } else if (event.signal.ends() && !belongsToAnother(circuit, event)) {
            circuit.endedMs = Math.max(circuit.endedMs, event.timeMs);
        }
        if (circuits.size() > sweepAt) {
            circuits.values().removeIf(each -> !each.isOpen() && each.endedMs < event.timeMs - MOST_DISORDER_MS);
            sweepAt = circuits.size() + CIRCUITS_BETWEEN_SWEEPS;
        }
    }

    /** The last call's RLC may come just after the next IAM, and a refusal after an answer is of a fork or a re-INVITE. */
    private static boolean belongsToAnother(Circuit circuit, SupervisionEvent event) {
        return event.signal == Signal.RLC
                ? circuit.isOpen()
                        && event.timeMs - circuit.openedMs <= LastCall.CROSSING_MS
                        && circuit.openedMs - circuit.endedMs <= LastCall.CROSSING_MS
                : event.signal == Signal.REFUSAL && circuit.answeredMs >= circuit.openedMs;
    }
}
