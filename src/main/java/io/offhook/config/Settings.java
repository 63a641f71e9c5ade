package io.offhook.config;

import io.offhook.model.call.Times;
import io.offhook.model.tariff.BillCycle;
import io.offhook.text.YamlMap;

/** The settings of {@code offhook.yaml}. The manual's configuration page explains each. */
public record Settings(
        String company,
        BillCycle cycle,
        long reorderWindowMs,
        long lateUsageMs,
        boolean capTollFreeQueries,
        long journalRetentionMs,
        long journalSegmentBytes,
        long snapshotEveryBytes,
        long snapshotEveryMs,
        long leastFreeDiskBytes,
        long mostBodyBytes,
        int mostConnections,
        int mostOpenCalls,
        int idleSeconds,
        long spoolSettleMs,
        int mostSeries,
        long stallMs,
        Billing billing) {
    /** What a statement says of paying and disputing it. */
    public record Billing(String remitTo, String disputesTo, int paymentDays) {}

    private static final long MEBIBYTE = 1 << 20;

    static Settings read(YamlMap file) {
        file.only(
                "company",
                "bill_day",
                "reorder_window_seconds",
                "late_usage_days",
                "cap_toll_free_queries",
                "journal_retention_days",
                "journal_segment_mb",
                "snapshot_every_mb",
                "snapshot_every_seconds",
                "min_free_disk_mb",
                "max_body_mb",
                "max_connections",
                "max_open_calls",
                "idle_seconds",
                "spool_settle_seconds",
                "max_metric_series",
                "stall_seconds",
                "remit_to",
                "disputes_to",
                "payment_days");
        return new Settings(
                file.text("company"),
                new BillCycle(file.whole("bill_day", 1, 28, 1)),
                file.whole("reorder_window_seconds", 0, 86_400, 5) * 1000L,
                file.whole("late_usage_days", 0, 36_500, 90) * Times.DAY_MS,
                file.flag("cap_toll_free_queries", false),
                file.whole("journal_retention_days", 0, 36_500, 730) * Times.DAY_MS,
                file.whole("journal_segment_mb", 1, 65_536, 1024) * MEBIBYTE,
                file.whole("snapshot_every_mb", 1, 1_048_576, 1024) * MEBIBYTE,
                file.whole("snapshot_every_seconds", 1, 86_400, 600) * 1000L,
                file.whole("min_free_disk_mb", 16, Integer.MAX_VALUE, 64) * MEBIBYTE,
                file.whole("max_body_mb", 1, 1_048_576, 2048) * MEBIBYTE,
                file.whole("max_connections", 1, 1_000_000, 1024),
                file.whole("max_open_calls", 1, Integer.MAX_VALUE, 2_000_000),
                file.whole("idle_seconds", 1, 86_400, 60),
                file.whole("spool_settle_seconds", 0, 86_400, 5) * 1000L,
                file.whole("max_metric_series", 10, 1_000_000, 10_000),
                file.whole("stall_seconds", 1, 86_400, 60) * 1000L,
                new Billing(file.text("remit_to"), file.text("disputes_to"), file.whole("payment_days", 0, 365, 30)));
    }
}
