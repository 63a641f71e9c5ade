package io.offhook.server.compare;

import io.offhook.input.frame.Source;
import io.offhook.input.stream.RecordStream;
import io.offhook.report.books.Books;
import io.offhook.report.compare.BilledSide;
import io.offhook.report.compare.CallSet;
import io.offhook.report.compare.Comparison;
import io.offhook.report.compare.Matching;
import io.offhook.report.table.Style;
import io.offhook.runtime.disk.MemoryShare;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.YearMonth;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Sets a file of someone else's records against a period's billed calls. Nothing of it is kept. */
public final class BillComparison {
    private static final int MOST_CALLS_LISTED = 200;

    private BillComparison() {}

    /** The totals of each result, some of the calls that differ, and remarks for people. */
    public static Map<String, Object> of(Books books, YearMonth period, int carrier, Source source, Path file)
            throws IOException {
        try (InputStream in = Files.newInputStream(file);
                CallSet ours = new CallSet();
                CallSet theirs = new CallSet();
                ComparedFiles reader =
                        new ComparedFiles(books.configuration(), carrier, MemoryShare.COMPARISON, theirs::add)) {
            RecordStream.ofFeed(source, books.configuration().mappings(), reader, in)
                    .readAll();
            List<String> leftOut = reader.finish("their");
            BilledSide.facing(theirs, period, carrier).read(books, ours::add);

            Comparison comparison = new Comparison(ours, theirs, Matching.USUAL_TOLERANCE_MS, true);
            // The list comes first, since it is made on one thread, and leaves the totals behind.
            Object differing = Style.asJsonValue(comparison.calls(false).page(0, MOST_CALLS_LISTED));
            Map<String, Object> answer = new LinkedHashMap<>();
            answer.put("summary", Style.asJsonValue(comparison.summary(true)));
            answer.put(
                    "remarks",
                    Stream.concat(comparison.account().stream(), leftOut.stream())
                            .toList());
            answer.put("calls", differing);
            return answer;
        }
    }
}
