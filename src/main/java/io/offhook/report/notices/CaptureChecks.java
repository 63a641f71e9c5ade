package io.offhook.report.notices;

import io.offhook.core.suspense.Balance;
import io.offhook.core.tap.LinkLog;
import io.offhook.input.record.Reason;
import io.offhook.input.record.Refusal;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Times;
import io.offhook.report.books.Books;
import io.offhook.report.books.Filter;
import io.offhook.report.suspense.Selection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Looks for signalling that a tap did not hear. */
public final class CaptureChecks {
    /** A link that is one-sided suspends all its calls, so the first few show it. */
    private static final int MOST_RECORDS_READ = 100_000;

    private CaptureChecks() {}

    public static List<Notice> find(Books books) {
        return Stream.concat(gaps(books), oneSided(books)).toList();
    }

    /** A gap stands until it is filled or its period is closed. Whole calls may be lost in it, with nothing suspended. */
    private static Stream<Notice> gaps(Books books) {
        return new LinkLog(books.store())
                .gaps().stream()
                        .filter(gap -> !books.periods()
                                .isClosed(books.periods().cycle().periodOf((int) (gap.toMs() / Times.DAY_MS))))
                        .map(gap -> new Notice(
                                NoticeKind.CAPTURE_GAP,
                                null,
                                Carrier.NONE,
                                "",
                                null,
                                gap.describe()
                                        + ": send the missing capture and recycle, or recycle with --accept-gaps"));
    }

    private static Stream<Notice> oneSided(Books books) {
        Set<Notice> notices = new LinkedHashSet<>();
        long[] left = {Math.min(MOST_RECORDS_READ, Balance.total(books.store()).suspended(Reason.ONE_SIDED))};
        if (left[0] > 0) {
            new Selection(Filter.ALL, Reason.ONE_SIDED, "", Set.of()).scan(books, record -> {
                Refusal refusal = record.refusal();
                notices.add(new Notice(
                        NoticeKind.ONE_SIDED_LINK,
                        null,
                        Carrier.NONE,
                        refusal.endOffice(),
                        null,
                        "at " + refusal.endOffice() + ", " + refusal.message()
                                + ": send a capture of that direction and recycle"));
                return --left[0] > 0;
            });
        }
        return notices.stream();
    }
}
