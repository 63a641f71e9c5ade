package io.offhook.server.admin;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.offhook.config.Adjustments;
import io.offhook.config.Configuration;
import io.offhook.config.ConfigurationFiles;
import io.offhook.core.billing.Estimate;
import io.offhook.core.entry.Entry;
import io.offhook.core.entry.HistoryLine;
import io.offhook.model.network.EndOffice;
import io.offhook.report.bills.Reports;
import io.offhook.report.books.Books;
import io.offhook.report.coverage.Estimator;
import io.offhook.report.effects.ReloadEffects;
import io.offhook.report.notices.Checklist;
import io.offhook.report.table.Report;
import io.offhook.report.table.Style;
import io.offhook.runtime.node.CoreHost;
import io.offhook.runtime.node.ReloadCheck;
import io.offhook.text.Decimals;
import io.offhook.text.Fields;
import io.offhook.text.Labels;
import io.offhook.text.Mistake;
import io.offhook.text.TypedValues;
import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The actions of the billing month. Each becomes journal entries. */
public final class Administration {

    private final CoreHost host;
    private final Path configurationDirectory;
    private final History history;
    private final Sealer sealer;

    public Administration(CoreHost host, Sealer sealer, Path configurationDirectory) {
        this.host = host;
        this.sealer = sealer;
        this.history = new History(host);
        this.configurationDirectory = configurationDirectory;
    }

    public Map<String, Object> reload(Actor actor) {
        List<String> warnings = new ArrayList<>();
        Configuration next = Configuration.read(configurationDirectory, warnings::add);
        boolean changed = !next.fingerprint().equals(host.configuration().fingerprint());
        Map<String, Object> answer = answer("configuration", next.fingerprint(), "changed", changed);
        if (changed) {
            Entry entry = ReloadCheck.entryFor(next, host.store());
            ReloadEffects effects = new ReloadEffects(sealer.sealAll(), next);
            answer.put("changes", effects.changes());
            warnings.addAll(effects.warnings());
            history.record(
                    actor.begin("reload", next.fingerprint()),
                    () -> {
                        host.command(entry);
                        return effects.changes();
                    },
                    changes -> changes);
        }
        host.onConfigurationRead(next);
        answer.put("warnings", warnings);
        return answer;
    }

    public Map<String, Object> backUp(Actor actor) throws IOException {
        HistoryLine act = actor.begin("backup", "");
        Path copy = host.backUp();
        return history.record(act, () -> Map.of("backup", copy.toString()));
    }

    /** @param date the statements' date; null for today */
    public Map<String, Object> close(YearMonth period, @Nullable LocalDate date, boolean dryRun, Actor actor) {
        Books books = sealer.sealAll();
        boolean closed = books.periods().isClosed(period);
        Map<String, Object> answer = answer("period", period.toString(), "closed", closed || !dryRun);
        LocalDate dated =
                closed ? books.statementDate(period, System.currentTimeMillis()) : checkedDate(books, period, date);
        if (!closed) {
            requireAdjustmentsInForce(books, period);
        }
        Checklist checklist = Checklist.of(books, period, System.currentTimeMillis());
        answer.put("warnings", closed ? List.of("it was closed already") : checklist.warnings());
        answer.put("ended", books.hadEnded(period, System.currentTimeMillis()));
        answer.put("statement_date", dated.toString());
        answer.put("checklist", Style.asJsonValue(checklist.report()));
        if (!dryRun && !closed) {
            history.record(actor.begin("close", period.toString()), () -> {
                host.command(new Entry.Close(period, System.currentTimeMillis(), dated));
                host.command(new Entry.Tick(System.currentTimeMillis()));
                sealer.sealAll();
                return Map.of("closed", true, "warnings", requireNonNull(answer.get("warnings")));
            });
        }
        return answer;
    }

    /** A statement's date can never be changed, so one that looks like a slip is refused. */
    private static LocalDate checkedDate(Books books, YearMonth period, @Nullable LocalDate date) {
        LocalDate today = books.today(System.currentTimeMillis());
        LocalDate earliest =
                Collections.min(List.of(today, books.periods().cycle().lastDay(period)));
        if (date != null && (date.isBefore(earliest) || date.isAfter(today.plusYears(1)))) {
            throw new Mistake("date is " + date + ": date the statements from " + earliest + " to a year from today");
        }
        return requireNonNullElse(date, today);
    }

    /** An edit that missed its bill could never be made up for, and a new row would have every later reload refused. */
    private void requireAdjustmentsInForce(Books books, YearMonth period) {
        Adjustments onDisk = Adjustments.in(ConfigurationFiles.read(configurationDirectory));
        Adjustments inForce = books.configuration().adjustments();
        onDisk.firstNotIn(inForce, period).ifPresent(row -> {
            throw new Mistake(row.place() + ": this adjustment for " + period
                    + " has not been loaded: run 'offhook reload' before you close");
        });
        inForce.firstNotIn(onDisk, period).ifPresent(row -> {
            throw new Mistake(row.place() + ", as it was loaded, has an adjustment for " + period
                    + " that the file now lacks: run 'offhook reload' before you close");
        });
    }

    public static Estimate propose(Books books, Fields query) {
        EndOffice office = books.configuration().network().office(query.required("end_office"));
        if (office == null) {
            throw query.mistake(
                    "end_office", "end_office " + Labels.quote(query.text("end_office")) + " is not configured");
        }
        LocalDate from = query.required("from", TypedValues::date);
        LocalDate to = query.optional("to", TypedValues::date).orElse(from);
        if (!to.isBefore(LocalDate.now(office.zone()))) {
            throw new Mistake(
                    to + " is not over yet at " + office.name() + ", and only days that are past can be estimated");
        }
        requireOpen(books, books.periods().cycle().periodOf((int) from.toEpochDay()));
        Estimate estimate = Estimator.propose(books, office, (int) from.toEpochDay(), (int) to.toEpochDay());
        if (Estimate.accepted(books.store(), estimate.period(), office.name()).stream()
                .anyMatch(other -> other.overlaps(estimate.firstDay(), estimate.lastDay()))) {
            throw new Mistake("some of those days already have an estimate: withdraw it first");
        }
        return estimate;
    }

    public Report acceptEstimate(Fields query, Actor actor) {
        Estimate estimate = propose(sealer.sealAll(), query);
        recordEstimate(estimate, true, actor);
        return Reports.estimates(sealer.sealAll(), List.of(estimate));
    }

    public Map<String, Object> withdrawEstimate(Fields query, Actor actor) {
        Books books = sealer.sealAll();
        int day = (int) query.required("from", TypedValues::date).toEpochDay();
        YearMonth period = books.periods().cycle().periodOf(day);
        requireOpen(books, period);
        Estimate estimate = Estimate.accepted(books.store(), period, query.required("end_office")).stream()
                .filter(each -> each.overlaps(day, day))
                .findFirst()
                .orElseThrow(() -> new Mistake("that end office has no estimate for " + LocalDate.ofEpochDay(day)));
        recordEstimate(estimate, false, actor);
        return answer(
                "withdrawn_from",
                LocalDate.ofEpochDay(estimate.firstDay()).toString(),
                "withdrawn_to",
                LocalDate.ofEpochDay(estimate.lastDay()).toString());
    }

    private void recordEstimate(Estimate estimate, boolean accepted, Actor actor) {
        String days = estimate.endOffice() + " " + LocalDate.ofEpochDay(estimate.firstDay()) + " to "
                + LocalDate.ofEpochDay(estimate.lastDay());
        history.record(actor.begin(accepted ? "estimate" : "withdraw-estimate", days), () -> {
            host.command(new Entry.Estimated(estimate, accepted));
            return Map.of(
                    "seconds",
                    Decimals.seconds(estimate.dailyUsage().stream()
                            .mapToLong(daily -> daily.total().ms())
                            .sum()));
        });
    }

    private static void requireOpen(Books books, YearMonth period) {
        if (books.periods().isClosed(period)) {
            throw new Mistake(period + " is closed, so its estimates cannot change");
        }
    }

    public static Map<String, Object> answer(String name, Object value, String otherName, Object otherValue) {
        Map<String, Object> answer = new LinkedHashMap<>();
        answer.put(name, value);
        answer.put(otherName, otherValue);
        return answer;
    }
}
