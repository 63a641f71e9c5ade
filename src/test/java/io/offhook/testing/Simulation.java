package io.offhook.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import de.siegmar.fastcsv.reader.NamedCsvRecord;
import io.offhook.testing.PlainBooks.Act;
import io.offhook.testing.PlainBooks.Call;
import io.offhook.testing.PlainBooks.Fate;
import io.offhook.testing.PlainBooks.Row;
import io.offhook.testing.PlainBooks.Sent;
import io.offhook.testing.PlainBooks.Setup;
import io.offhook.text.Mistake;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Months of overlapping loads and of every act, with kills, all drawn from one seed. After each step the host must agree
 * with the {@link PlainBooks}. On a {@link MemoryHost} periods expire too, and the journal is trimmed.
 */
public final class Simulation {
    private static final Setup RIGHT = new Setup("0288", true, 11);
    private static final List<YearMonth> PAST =
            List.of(YearMonth.of(2026, 3), YearMonth.of(2026, 4), YearMonth.of(2026, 5));

    /** Only a period that was closed before it had ended can be reopened. */
    private final YearMonth coming = YearMonth.now(ZoneOffset.UTC).plusMonths(2);

    /** A correction may need the journal of calls this many days before and after the periods that it changes. */
    private static final int NEIGHBOURING_DAYS = 7;

    private interface Correcting {
        String run(boolean dryRun) throws IOException;
    }

    private final long seed;
    private final Random random;
    private final Analyst analyst;
    private final List<Act> acts = new ArrayList<>();
    private final Map<Sent, String> loads = new LinkedHashMap<>();
    private final Map<YearMonth, String> closedBills = new HashMap<>();
    private final List<Row> trimmed = new ArrayList<>();
    private PlainBooks model = new PlainBooks(acts);
    private Setup setup = RIGHT;
    private boolean wasRoundedTwice;
    private int killsLeft;

    /** @param analyst configured with {@link #network(long)} */
    public Simulation(long seed, Analyst analyst) {
        this.seed = seed;
        this.random = new Random(new SplittableRandom(seed).nextLong());
        this.analyst = analyst;
    }

    public static Networks network(long seed) {
        return network(RIGHT, hasRetail(seed));
    }

    /** With retail accounts a correction works out whole periods, and without them only days. */
    private static boolean hasRetail(long seed) {
        return seed % 2 == 0;
    }

    private static Networks network(Setup setup, boolean hasRetail) {
        String groups =
                "%1$s,101,direct,ss7,%2$s,,12\n%1$s,102,direct,ss7,0222,%3$s,12\n%1$s,103,direct,ss7,0333,,12\n";
        return new Networks()
                .with("offhook.yaml", "reorder_window_seconds: 0\nlate_usage_days: 1")
                .with(
                        "end-offices.csv",
                        "end_office,state,time_zone,tariff\nPHX,AZ,America/Phoenix,zayo-az\nTUS,AZ,America/Phoenix,zayo-az\n")
                .with(
                        "trunk-groups.csv",
                        "end_office,trunk_group,routing,signaling,carrier,access,miles\n"
                                + Stream.of("PHX", "TUS")
                                        .map(office ->
                                                groups.formatted(office, setup.carrier(), setup.access() ? "" : "no"))
                                        .collect(joining()))
                .with(
                        "accounts.csv",
                        "billing_number,account,tariff,plan\n"
                                + (hasRetail
                                        ? "6025550199,Example Feed Store,zayo-ok-toll,%d\n"
                                                .formatted(12 - setup.tollCentsAMinute())
                                        : ""));
    }

    public void run(int steps, int mostKills) throws IOException {
        killsLeft = mostKills;
        for (int step = 0; step < steps; step++) {
            int actsBefore = acts.size();
            try {
                step();
                model = new PlainBooks(acts);
                check(analyst instanceof MemoryHost || step == steps - 1);
            } catch (AssertionError | RuntimeException wrong) {
                throw new AssertionError(
                        "seed %d, step %d, %s: %s\nafter\n%s"
                                .formatted(
                                        seed,
                                        step,
                                        acts.stream()
                                                .skip(actsBefore)
                                                .map(act -> act.getClass().getSimpleName())
                                                .toList(),
                                        wrong.getMessage(),
                                        acts.stream().map(Act::toString).collect(joining("\n"))),
                        wrong);
            }
        }
    }

    private void step() throws IOException {
        switch (loads.isEmpty() ? 0 : random.nextInt(24)) {
            case 0, 1, 2, 3, 4, 5, 6, 7 -> acts.add(send());
            case 8, 9 -> configure();
            case 10, 11 -> close();
            case 12, 13, 14 -> withdraw();
            case 15, 16 -> reprocess();
            case 17, 18 -> prefer();
            case 19 -> reopen();
            case 20 -> recycle();
            case 21 -> writeOff();
            case 22 -> estimate();
            default -> age();
        }
    }

    /** @param withCalls whether to export the calls behind every line, which takes a real host a while */
    private void check(boolean withCalls) {
        Audit audit = new Audit(analyst, model);
        wasRoundedTwice = !audit.roundedTwice().isEmpty();
        audit.checkMinutes();
        audit.checkMoney();
        audit.checkToll();
        audit.checkBalance(!trimmed.isEmpty());
        if (withCalls && trimmed.isEmpty()) {
            Audit.checkCallsBehindLines(analyst);
            audit.checkSearch();
        }
        closedBills.keySet().retainAll(model.closed);
        closedBills.forEach(
                (period, bill) -> assertThat(bill(period)).as("closed bill").isEqualTo(bill));
    }

    private String bill(YearMonth period) {
        return Stream.of("usage", "charges", "toll")
                .map(report -> analyst.report(report, period.toString()))
                .collect(joining());
    }

    /** Calls come from a small pool, so loads overlap. A few lie at a month's edge, far back, or in the coming period. */
    private Call call(int number, boolean events) {
        Random own = new Random(new SplittableRandom(seed * 100 + number).nextLong());
        YearMonth period = number == 0 ? YearMonth.of(2025, 1) : number < 4 ? coming : PAST.get(number % 3);
        int day = number % 5 != 4 ? 10 + own.nextInt(4) : own.nextBoolean() ? 1 : period.lengthOfMonth();
        int group = events ? 103 : period.equals(coming) ? 101 : 101 + own.nextInt(2);
        return new Call(
                number,
                own.nextBoolean() ? "PHX" : "TUS",
                group,
                period.atDay(day),
                !events && own.nextInt(3) == 0 && hasRetail(seed));
    }

    /** Most loads keep to one month, so that a correction can leave the others alone. */
    private Sent send() {
        String source = "load" + loads.size();
        boolean events = random.nextInt(5) == 0;
        YearMonth month = PAST.get(random.nextInt(PAST.size()));
        List<Row> rows = new ArrayList<>();
        for (int number : random.ints(0, 28).distinct().limit(20).toArray()) {
            Call call = call(number, events);
            // The model has one fate for both events of a call, which they lack if only one lies in an expired period.
            boolean split = events
                    && model.expired.contains(call.period())
                    && call.day().plusDays(1).getDayOfMonth() == 1;
            if (split) {
                continue;
            }
            if (rows.isEmpty() || random.nextInt(call.period().equals(month) ? 2 : 25) == 0) {
                int seconds = 7 + number * 97 + (events || random.nextInt(3) > 0 ? 0 : 60 * random.nextInt(4));
                rows.add(new Row(source, 2 + rows.size() * call.records(), call, seconds));
            }
        }
        Sent sent = new Sent(source, rows, setup);
        String header = events
                ? "end_office,trunk_group,circuit,event,time,direction,calling,called\n"
                : "end_office,trunk_group,direction,calling,called,seized,answered,released\n";
        loads.put(
                sent,
                analyst.send(
                        source, (header + rows.stream().map(Simulation::text).collect(joining())).getBytes(UTF_8)));
        analyst.settle();
        return sent;
    }

    private static String text(Row row) {
        Call call = row.call();
        // The last of a month's calls run on into the next.
        LocalDateTime seized = call.day().atTime(call.day().getDayOfMonth() == 1 ? 0 : 23, 30 + call.number());
        return (call.records() == 2
                        ? "%1$s,%2$d,%3$d,iam,%5$s,originating,%4$s,4805550102\n%1$s,%2$d,%3$d,rel,%6$s,,,\n"
                        : "%1$s,%2$d,originating,%4$s,4805550102,%5$s,%5$s,%6$s\n")
                .formatted(
                        call.office(),
                        call.group(),
                        call.number(),
                        call.toll() ? "6025550199" : "6025550101",
                        DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(seized),
                        DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(seized.plusSeconds(row.seconds())));
    }

    /** Once identities have been forgotten, whether a call with no carrier is a copy is anyone's guess. */
    private void configure() throws IOException {
        List<String> carriers = model.expired.isEmpty() ? List.of("0288", "0555", "") : List.of("0288", "0555");
        setup = new Setup(any(carriers).orElseThrow(), random.nextInt(3) > 0, 10 + random.nextInt(2));
        analyst.configure(network(setup, hasRetail(seed)));
    }

    private void close() {
        Stream.concat(random.nextInt(3) == 0 ? Stream.of(coming) : Stream.empty(), PAST.stream())
                .filter(period -> !model.closed.contains(period))
                .findFirst()
                .ifPresent(period -> {
                    analyst.close(period.toString());
                    acts.add(new PlainBooks.Closed(period));
                    closedBills.put(period, bill(period));
                });
    }

    private void withdraw() throws IOException {
        Sent load = any(List.copyOf(loads.keySet())).orElseThrow();
        correct(
                new PlainBooks.Withdrawn(load.source()),
                dryRun -> analyst.withdraw(loads.get(load), dryRun),
                gone -> load.rows().stream()
                        .anyMatch(row -> isNear(gone, row.call().day().minusDays(3))
                                || isNear(gone, row.call().day().plusDays(3))));
    }

    private static boolean isNear(Row gone, LocalDate day) {
        return Stream.of(-NEIGHBOURING_DAYS, NEIGHBOURING_DAYS)
                .anyMatch(
                        days -> YearMonth.from(gone.call().day().plusDays(days)).equals(YearMonth.from(day)));
    }

    private void reprocess() throws IOException {
        YearMonth from = any(PAST).orElseThrow();
        correct(
                new PlainBooks.Reprocessed(from, setup),
                dryRun -> analyst.reprocess(from.toString(), dryRun),
                gone -> !gone.call().day().plusDays(NEIGHBOURING_DAYS).isBefore(from.atDay(1))
                        || model.fates.get(gone) != Fate.MEDIATED);
    }

    private void prefer() throws IOException {
        Optional<Row> chosen = any(model.rowsThatAre(Fate.CONFLICT))
                .filter(row -> setup.access() || row.call().group() != 102);
        if (chosen.isPresent()) {
            Row row = chosen.get();
            correct(
                    new PlainBooks.Preferred(row, setup),
                    dryRun -> analyst.prefer(idOf(row), dryRun),
                    gone -> isNear(gone, row.call().day().minusDays(1))
                            || isNear(gone, row.call().day().plusDays(1)));
        }
    }

    private void reopen() throws IOException {
        if (model.closed.contains(coming)) {
            correct(new PlainBooks.Reopened(coming), dryRun -> analyst.reopen(coming.toString(), dryRun), gone -> true);
        }
    }

    /** @param needs which of the trimmed records the host may refuse for lack of */
    private void correct(Act act, Correcting correcting, Predicate<Row> needs) throws IOException {
        int way = random.nextInt(6);
        long doneBefore = corrections();
        List<Act> meanwhile = new ArrayList<>();
        try {
            if (way == 0 && killsLeft-- > 0) {
                analyst.killDuring(() -> correcting.run(false), random);
            } else if (way == 1 && analyst instanceof MemoryHost host && !(act instanceof PlainBooks.Preferred)) {
                host.duringNextCorrection(random.nextBoolean(), () -> meanwhile.add(send()));
                correcting.run(random.nextInt(4) == 0);
            } else {
                checkChanges(act, correcting.run(way == 2));
            }
        } catch (Analyst.Refused refused) {
            assertThat(trimmed).as("%s: %s", act, refused.getMessage()).anyMatch(needs);
        }
        if (analyst instanceof MemoryHost host) {
            host.duringNextCorrection(false, () -> {});
        }
        analyst.settle();
        acts.addAll(corrections() > doneBefore ? List.of(act) : List.of());
        acts.addAll(meanwhile);
    }

    private long corrections() {
        return Audit.rows(analyst.report("history", "")).stream()
                .filter(row ->
                        List.of("withdraw", "reprocess", "prefer", "reopen").contains(row.getField("act")))
                .count();
    }

    /** A reopened period's whole bill is new, so only the other acts print what they add to all bills. */
    private void checkChanges(Act act, String changes) {
        PlainBooks after =
                new PlainBooks(Stream.concat(acts.stream(), Stream.of(act)).toList());
        Map<String, Long> expected = new HashMap<>();
        after.milliseconds().forEach((pool, ms) -> expected.merge(pool.carrier(), PlainBooks.minutes(ms), Long::sum));
        model.milliseconds().forEach((pool, ms) -> expected.merge(pool.carrier(), -PlainBooks.minutes(ms), Long::sum));
        expected.values().removeIf(minutes -> minutes == 0);
        if (!(act instanceof PlainBooks.Reopened)
                && new Audit(analyst, model).roundedTwice().isEmpty()
                && !wasRoundedTwice) {
            Map<String, Long> minutes = Audit.sums(
                    Audit.rows(changes).stream()
                            .filter(row -> !row.getField("carrier").equals("toll"))
                            .toList(),
                    row -> row.getField("carrier"),
                    "minutes",
                    0);
            assertThat(minutes).as("what %s changes", act).isEqualTo(expected);
            assertThat(Audit.sums(Audit.rows(changes), row -> row.getField("carrier"), "amount", 2)
                            .getOrDefault("toll", 0L))
                    .as("what %s changes in toll", act)
                    .isEqualTo(after.tollCents() - model.tollCents());
        }
    }

    private List<Row> suspendedCallRecords() {
        return model.rowsThatAre(Fate.CONFLICT, Fate.UNKNOWN_CARRIER, Fate.TOO_OLD).stream()
                .filter(row -> row.call().records() == 1)
                .toList();
    }

    private void recycle() {
        List<Row> rows = suspendedCallRecords().stream()
                .filter(row -> random.nextInt(4) > 0)
                .toList();
        if (!rows.isEmpty()) {
            analyst.recycle(rows.stream().map(this::idOf).toList());
            acts.add(new PlainBooks.Recycled(rows, setup));
        }
    }

    /** The model notes one refusal for a written-off record, so it is given none that has been tried twice. */
    private void writeOff() {
        any(suspendedCallRecords())
                .filter(row -> acts.stream()
                        .noneMatch(act -> (act instanceof PlainBooks.Recycled again
                                        && again.rows().contains(row))
                                || (act instanceof PlainBooks.Preferred choice
                                        && choice.row().equals(row))))
                .ifPresent(row -> {
                    analyst.writeOff(idOf(row));
                    acts.add(new PlainBooks.WrittenOff(row));
                });
    }

    private String idOf(Row row) {
        return Audit.rows(analyst.report("suspense", "")).stream()
                .filter(listed -> Audit.source(listed).equals(row.source())
                        && listed.getField("position").equals(Integer.toString(row.line())))
                .map(listed -> listed.getField("id"))
                .findFirst()
                .orElseThrow(() -> new AssertionError(row + " is not in suspense"));
    }

    /** How much is estimated is an input here. The day is one on which calls may yet come. */
    private void estimate() {
        any(model.rowsThatAre(Fate.MEDIATED)).map(Row::call).ifPresent(call -> {
            LocalDate day = call.day().plusDays(1);
            if (day.getDayOfMonth() > 10
                    && !model.closed.contains(call.period())
                    && acts.stream()
                            .noneMatch(act -> act instanceof PlainBooks.Estimated made
                                    && made.day().equals(day))) {
                acts.add(new PlainBooks.Estimated(call.office(), day, "", "", 0));
                for (NamedCsvRecord line : estimated(call.office(), day)) {
                    acts.add(new PlainBooks.Estimated(
                            call.office(),
                            day,
                            line.getField("trunk_group"),
                            line.getField("carrier"),
                            new BigDecimal(line.getField("seconds"))
                                    .movePointRight(3)
                                    .longValueExact()));
                }
            }
        });
    }

    private List<NamedCsvRecord> estimated(String office, LocalDate day) {
        try {
            return Audit.rows(analyst.estimate(office, day.toString()));
        } catch (Mistake | Analyst.Refused refused) {
            assertThat(refused).hasMessageContaining("nothing to estimate");
            return List.of();
        }
    }

    /** Retention takes the loads from the start of the journal that hold nothing but expired periods. */
    private void age() {
        if (analyst instanceof MemoryHost host && !setup.carrier().isEmpty() && !model.closed.isEmpty()) {
            host.run(Duration.ofHours(25));
            acts.add(new PlainBooks.Aged());
            List<Sent> old = loads.keySet().stream()
                    .takeWhile(load -> load.rows().stream()
                            .allMatch(row -> model.closed.contains(row.call().period())))
                    .toList();
            if (!old.isEmpty() && random.nextBoolean()) {
                host.dropJournalThrough(loads.get(old.get(old.size() - 1)));
                old.forEach(load -> trimmed.addAll(load.rows()));
            }
        }
    }

    private <T> Optional<T> any(List<T> all) {
        return all.isEmpty() ? Optional.empty() : Optional.of(all.get(random.nextInt(all.size())));
    }
}
