package io.offhook.server.metrics;

import static java.util.Objects.requireNonNullElse;

import io.micrometer.core.instrument.MeterRegistry;
import io.offhook.core.assembly.supervision.Switchboard;
import io.offhook.core.mediation.LastHeard;
import io.offhook.core.suspense.Balance;
import io.offhook.input.record.Reason;
import io.offhook.model.call.Times;
import io.offhook.model.network.EndOffice;
import io.offhook.report.books.Books;
import io.offhook.report.books.Filter;
import io.offhook.report.notices.Notice;
import io.offhook.report.notices.NoticeKind;
import io.offhook.report.notices.Notices;
import io.offhook.runtime.node.CoreHost;
import io.offhook.runtime.node.NotReady;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;

/** The gauges that come from the books. Every node of a cluster shows the same values for them. */
final class BookGauges {
    /** Reading bills may take at most this share of one core, however often it is asked for. */
    private static final int REST_PER_WORK = 20;

    private static final long NEGLIGIBLE_NANOS = 250_000_000;

    /** Well inside Prometheus's timeout of 10 s. Bills that take longer show in a later scrape. */
    private static final long LONGEST_WAIT_MS = 3000;

    private final CoreHost host;
    private final long startMs = System.currentTimeMillis();
    private final GaugeFamily balance;
    private final GaugeFamily imbalance;
    private final GaugeFamily suspended;
    private final GaugeFamily openCalls;
    private final GaugeFamily silence;
    private final GaugeFamily notices;
    private final GaugeFamily noticeMinutes;
    private final UsageGauges usage;
    private final TrunkGauges trunks;
    private volatile long restUntilNanos = System.nanoTime();
    private CompletableFuture<Void> billing = CompletableFuture.completedFuture(null);

    BookGauges(MeterRegistry registry, CoreHost host) {
        this.host = host;
        this.balance = new GaugeFamily(registry, "offhook.balance.records", "Where all records ever read stand");
        this.imbalance = new GaugeFamily(
                registry, "offhook.unaccounted.records", "Records read that are in no place in the balance; always 0");
        this.suspended = new GaugeFamily(registry, "offhook.suspended.records", "Records now in suspense");
        this.openCalls = new GaugeFamily(registry, "offhook.open.calls", "Calls that have opened and not ended");
        this.silence = new GaugeFamily(
                registry,
                "offhook.end.office.silence.seconds",
                "Time since a record came from an end office, or since start-up if none ever has");
        this.notices = new GaugeFamily(registry, "offhook.notices", "Revenue assurance notices that stand");
        this.noticeMinutes =
                new GaugeFamily(registry, "offhook.notice.mou", "Minutes of use at stake in the notices that stand");
        this.usage = new UsageGauges(registry);
        this.trunks = new TrunkGauges(registry);
    }

    synchronized void refresh() {
        try {
            Books books = Books.open(host.store());
            refreshCounts(books);
            if (billing.isDone() && System.nanoTime() - restUntilNanos >= 0) {
                billing = CompletableFuture.runAsync(() -> refreshBills(books), BookGauges::inBackground);
                billing.copy()
                        .completeOnTimeout(null, LONGEST_WAIT_MS, TimeUnit.MILLISECONDS)
                        .join();
            }
        } catch (NotReady | CompletionException | UncheckedIOException recovering) {
            // The last values stand, and offhook_ready tells why.
        }
    }

    private static void inBackground(Runnable work) {
        Thread thread = new Thread(work, "offhook-gauges");
        thread.setDaemon(true);
        thread.start();
    }

    private void refreshCounts(Books books) {
        Balance total = Balance.total(books.store());
        balance.add(0, "place", "withdrawn");
        total.figures().forEach((name, count) -> {
            balance.add(count, "place", name);
            imbalance.add(name.equals("read") ? count : -count);
        });
        Arrays.stream(Reason.values())
                .forEach(reason -> suspended.add(total.suspended(reason), "reason", reason.toString()));
        openCalls.add(Switchboard.openCalls(books.store()));
        IdentityHashMap<EndOffice, Long> silentMs = new IdentityHashMap<>();
        for (EndOffice office : books.configuration().network().offices()) {
            long heardMs = LastHeard.read(books.store(), office);
            silentMs.put(office, Math.max(0, System.currentTimeMillis() - (heardMs == Times.NONE ? startMs : heardMs)));
        }
        silentMs.entrySet().stream()
                .sorted(Map.Entry.<EndOffice, Long>comparingByValue().reversed())
                .limit(books.configuration().settings().mostSeries())
                .forEach(office -> silence.add(
                        office.getValue() / 1000.0,
                        "state",
                        office.getKey().state(),
                        "end_office",
                        office.getKey().name()));
        List.of(balance, imbalance, suspended, openCalls, silence).forEach(GaugeFamily::publish);
    }

    private void refreshBills(Books books) {
        long startNanos = System.nanoTime();
        LocalDate today = LocalDate.now(ZoneOffset.UTC);
        trunks.refresh(books);
        usage.refresh(books, today);
        List<Notice> found = Notices.find(books, Filter.ALL, books.today(System.currentTimeMillis()));
        for (NoticeKind kind : NoticeKind.values()) {
            notices.add(0, "kind", kind.toString());
            noticeMinutes.add(0, "kind", kind.toString());
        }
        for (Notice notice : found) {
            notices.add(1, "kind", notice.kind().toString());
            noticeMinutes.add(
                    requireNonNullElse(notice.minutes(), BigDecimal.ZERO),
                    "kind",
                    notice.kind().toString());
        }
        notices.publish();
        noticeMinutes.publish();
        long workNanos = System.nanoTime() - startNanos;
        restUntilNanos = startNanos + (workNanos < NEGLIGIBLE_NANOS ? 0 : workNanos * REST_PER_WORK);
    }
}
