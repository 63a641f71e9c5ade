package io.offhook.testing;

import java.time.LocalDate;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A plain model of corrections, which shares no code with the core. It takes a list of loads and acts, and works out
 * afresh where every record stands, as if each correction had always held.
 */
final class PlainBooks {
    /**
     * What a configuration can get wrong.
     *
     * @param carrier that of trunk group 101; empty for none
     * @param access whether trunk group 102 carries access calls
     */
    record Setup(String carrier, boolean access, int tollCentsAMinute) {
        String carrierOf(Call call) {
            return call.group == 101 ? carrier : call.group == 102 ? "0222" : "0333";
        }
    }

    /** Trunk group 103 reports its calls as two events each, and the others as call records. */
    record Call(int number, String office, int group, LocalDate day, boolean toll) {
        YearMonth period() {
            return YearMonth.from(day);
        }

        int records() {
            return group == 103 ? 2 : 1;
        }
    }

    /** One load's account of a call. Two that differ in length are in conflict. */
    record Row(String source, int line, Call call, int seconds) {}

    sealed interface Act {}

    record Sent(String source, List<Row> rows, Setup setup) implements Act {}

    record Recycled(List<Row> rows, Setup setup) implements Act {}

    record WrittenOff(Row row) implements Act {}

    record Closed(YearMonth period) implements Act {}

    /** So much time has passed that every closed period takes no more late usage. */
    record Aged() implements Act {}

    record Estimated(String office, LocalDate day, String group, String carrier, long ms) implements Act {}

    record Withdrawn(String source) implements Act {}

    record Reprocessed(YearMonth from, Setup setup) implements Act {}

    record Preferred(Row row, Setup setup) implements Act {}

    record Reopened(YearMonth period) implements Act {}

    enum Fate {
        MEDIATED,
        DUPLICATE,
        IGNORED,
        CONFLICT,
        UNKNOWN_CARRIER,
        TOO_OLD,
        WRITTEN_OFF,
        WITHDRAWN;

        boolean isSuspended() {
            return this == CONFLICT || this == UNKNOWN_CARRIER || this == TOO_OLD;
        }
    }

    /** @param late whether its period had closed when it was billed */
    record Billed(Row row, Setup setup, boolean late) {}

    /** A carrier's time at an end office in a usage period, which is rounded once. */
    record Pool(YearMonth period, String office, String carrier) {}

    private record Refusal(Call call, int seconds, Fate fate) {}

    final Map<Row, Fate> fates = new LinkedHashMap<>();
    final Set<YearMonth> closed = new HashSet<>();
    final Set<YearMonth> expired = new HashSet<>();
    private final List<Act> acts;
    private final Map<Call, Billed> billed = new HashMap<>();
    private final Set<Refusal> refusals = new HashSet<>();

    PlainBooks(List<Act> acts) {
        this.acts = List.copyOf(acts);
        // The latest choice comes before all other records of its call, the one before it next, and so on.
        for (int at = acts.size() - 1; at >= 0; at--) {
            if (acts.get(at) instanceof Preferred choice && stands(choice) && !fates.containsKey(choice.row)) {
                take(choice.row, setupOf(choice.row, choice.setup, at), false);
            }
        }
        for (int at = 0; at < acts.size(); at++) {
            apply(acts.get(at), at);
        }
    }

    private boolean stands(Preferred choice) {
        return !acts.contains(new Withdrawn(choice.row.source)) && !acts.contains(new WrittenOff(choice.row));
    }

    private void apply(Act act, int at) {
        if (act instanceof Sent sent) {
            sent.rows.stream()
                    .filter(row -> !fates.containsKey(row))
                    .forEach(row -> arrive(row, setupOf(row, sent.setup, at)));
        } else if (act instanceof Recycled recycled) {
            recycled.rows.stream()
                    .filter(row -> fates.get(row).isSuspended())
                    .forEach(row -> take(row, setupOf(row, recycled.setup, at), false));
        } else if (act instanceof Closed close && !after(at).contains(new Reopened(close.period))) {
            closed.add(close.period);
        } else if (act instanceof Aged) {
            expired.addAll(closed);
        } else if (act instanceof Preferred choice && stands(choice)) {
            fates.replaceAll(
                    (row, fate) -> fate == Fate.CONFLICT && row.call.equals(choice.row.call) ? Fate.WRITTEN_OFF : fate);
        }
    }

    private List<Act> after(int at) {
        return acts.subList(at + 1, acts.size());
    }

    private Setup setupOf(Row row, Setup inForce, int at) {
        Setup setup = inForce;
        for (Act later : after(at)) {
            if (later instanceof Reprocessed reprocessed && !row.call.period().isBefore(reprocessed.from)) {
                setup = reprocessed.setup;
            }
        }
        return setup;
    }

    private void arrive(Row row, Setup setup) {
        if (acts.contains(new Withdrawn(row.source))) {
            fates.put(row, Fate.WITHDRAWN);
        } else if (acts.contains(new WrittenOff(row))) {
            fates.put(row, Fate.WRITTEN_OFF);
            if (row.call.group != 102 || setup.access) {
                refusals.add(new Refusal(
                        row.call,
                        row.seconds,
                        setup.carrierOf(row.call).isEmpty() ? Fate.UNKNOWN_CARRIER : Fate.CONFLICT));
            }
        } else {
            take(row, setup, true);
        }
    }

    /** A record that is refused just as an earlier copy of it was is only a duplicate, unless it is being tried again. */
    private void take(Row row, Setup setup, boolean arriving) {
        Fate fate = judge(row, setup);
        if (fate == Fate.MEDIATED) {
            billed.put(row.call, new Billed(row, setup, closed.contains(row.call.period())));
        }
        boolean again =
                fate.isSuspended() && fate != Fate.TOO_OLD && !refusals.add(new Refusal(row.call, row.seconds, fate));
        fates.put(row, again && arriving ? Fate.DUPLICATE : fate);
    }

    private Fate judge(Row row, Setup setup) {
        Billed first = billed.get(row.call);
        boolean copy = first != null && first.row.seconds == row.seconds;
        if (row.call.group == 102 && !setup.access) {
            return Fate.IGNORED;
        } else if (setup.carrierOf(row.call).isEmpty()) {
            return copy ? Fate.DUPLICATE : Fate.UNKNOWN_CARRIER;
        } else if (expired.contains(row.call.period())) {
            return Fate.TOO_OLD;
        }
        return first == null ? Fate.MEDIATED : copy ? Fate.DUPLICATE : Fate.CONFLICT;
    }

    /** An estimate stands until a call comes late for its trunk group and day. */
    Map<Pool, Long> recordedMilliseconds() {
        Map<Pool, Long> ms = new HashMap<>();
        billed.forEach((call, own) -> ms.merge(
                new Pool(call.period(), call.office, own.setup.carrierOf(call)), 1000L * own.row.seconds, Long::sum));
        ms.values().removeIf(sum -> sum == 0);
        return ms;
    }

    /** With the estimates. */
    Map<Pool, Long> milliseconds() {
        Map<Pool, Long> ms = recordedMilliseconds();
        for (Act act : acts) {
            if (act instanceof Estimated estimate
                    && billed.values().stream()
                            .noneMatch(own -> own.late
                                    && own.row.call.day.equals(estimate.day)
                                    && own.row.call.office.equals(estimate.office)
                                    && estimate.group.equals(String.valueOf(own.row.call.group)))) {
                ms.merge(
                        new Pool(YearMonth.from(estimate.day), estimate.office, estimate.carrier),
                        estimate.ms,
                        Long::sum);
            }
        }
        ms.values().removeIf(sum -> sum == 0);
        return ms;
    }

    /** Arizona 2.10.1: the time is added up, and then rounded up to a whole minute. */
    static long minutes(long ms) {
        return (ms + 59_999) / 60_000;
    }

    /** Arizona 4.1.2 and 4.1.3, at 12 miles, in hundredths of a cent. Each element is rounded half up. */
    static long cents(long minutes) {
        return Stream.of(185, 4, 12)
                .mapToLong(rate -> (minutes * rate + 50) / 100)
                .sum();
    }

    long tollCalls() {
        return billed.keySet().stream().filter(Call::toll).count();
    }

    /** Oklahoma 3.2 and 3.4.2: at least 30 s, then steps of 6 s, and each call rounded down to a cent. */
    long tollCents() {
        return billed.values().stream()
                .filter(own -> own.row.call.toll)
                .mapToLong(own -> Math.max(30L, (own.row.seconds + 5L) / 6 * 6) * own.setup.tollCentsAMinute / 60L)
                .sum();
    }

    List<Row> rowsThatAre(Fate... wanted) {
        List<Row> rows = new ArrayList<>();
        acts.forEach(act -> rows.addAll(act instanceof Sent sent ? sent.rows : List.of()));
        rows.removeIf(row -> !List.of(wanted).contains(fates.get(row)));
        return rows;
    }
}
