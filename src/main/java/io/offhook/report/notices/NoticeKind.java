package io.offhook.report.notices;

import io.offhook.text.Labels;

/** What revenue assurance looks for. */
public enum NoticeKind {
    PIU_MISMATCH,
    INSUFFICIENT_DETAIL,
    PVU_CHANGE,
    REPORT_OVERDUE,
    REPORT_LATE,
    MISSING_DAY,
    LOW_DAY,
    ACCESS_STIMULATION,
    QUERY_RATE_CAP,
    MILES_UNKNOWN,
    ESTIMATE_OVERTAKEN,
    FILE_GAP,
    FILE_TRAILER,
    CAPTURE_GAP,
    ONE_SIDED_LINK,
    FEED_GAP,
    SHIFTED_LOAD,
    DATED_AHEAD,
    UNREADABLE_NUMBERS,
    PASSED_OVER,
    NUMBERS_OUT_OF_STATE,
    LOCAL_CALLS_BILLED,
    UNLISTED_CARRIER,
    TOLL_FREE_END_OFFICE_RATE,
    SECOND_SOURCE,
    COUNT_DIFFERS,
    REPLAYED_AT_UPGRADE,
    READ_DIFFERENTLY;

    @Override
    public String toString() {
        return Labels.of(this);
    }
}
