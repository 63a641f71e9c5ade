package io.offhook.report.notices;

import static java.util.Comparator.comparingInt;
import static java.util.stream.Collectors.groupingBy;

import io.offhook.core.entry.Entry;
import io.offhook.core.suspense.Load;
import io.offhook.input.chunk.FileNote;
import io.offhook.model.call.Carrier;
import io.offhook.report.books.Books;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Looks for switch files that never came, or came incomplete, and for what was passed over in any file. */
public final class FileChecks {
    /** Sequence numbers have three digits and start again; some switches skip 000 when they do. */
    private static final int SEQUENCE_SPAN = 1000;

    private FileChecks() {}

    public static List<Notice> find(Books books) {
        List<Notice> notices = new ArrayList<>();
        Entry.Note.all(books.store()).stream()
                .collect(groupingBy(FileNote::sensor, TreeMap::new, Collectors.toList()))
                .forEach((sensor, notes) -> {
                    FileNote last =
                            notes.stream().max(comparingInt(FileNote::day)).orElseThrow();
                    if (last.isRemark()) {
                        boolean mended = last.isOfCount()
                                && Load.find(books.store(), last.countedLoad())
                                        .filter(Load::isWithdrawn)
                                        .isPresent();
                        if (!mended
                                && !books.periods()
                                        .isClosed(books.periods().cycle().periodOf(last.day()))) {
                            notices.add(new Notice(
                                    last.isOfCount() ? NoticeKind.COUNT_DIFFERS : NoticeKind.PASSED_OVER,
                                    null,
                                    Carrier.NONE,
                                    "",
                                    null,
                                    last.source() + ": " + last.problem()));
                        }
                        return;
                    }
                    notes.stream()
                            .filter(note -> !note.problem().isEmpty())
                            .forEach(note -> notices.add(new Notice(
                                    NoticeKind.FILE_TRAILER,
                                    null,
                                    Carrier.NONE,
                                    "",
                                    null,
                                    note.source() + ": " + note.problem() + "; fetch it again")));
                    notices.addAll(gaps(sensor, notes));
                });
        return notices;
    }

    private static List<Notice> gaps(String sensor, List<FileNote> notes) {
        NavigableMap<Integer, FileNote> series = new TreeMap<>();
        Integer previous = null;
        for (FileNote note : notes.stream()
                .filter(each -> each.sequence() != FileNote.NO_SEQUENCE)
                .sorted(comparingInt(FileNote::day).thenComparingInt(FileNote::sequence))
                .toList()) {
            int nearest = previous == null
                    ? note.sequence()
                    : previous
                            + Math.floorMod(note.sequence() - previous + SEQUENCE_SPAN / 2, SEQUENCE_SPAN)
                            - SEQUENCE_SPAN / 2;
            series.put(nearest, note);
            previous = nearest;
        }
        List<Notice> notices = new ArrayList<>();
        series.forEach((number, note) -> {
            Map.Entry<Integer, FileNote> before = series.lowerEntry(number);
            if (before != null
                    && IntStream.range(before.getKey() + 1, number).anyMatch(skipped -> skipped % SEQUENCE_SPAN != 0)) {
                notices.add(new Notice(
                        NoticeKind.FILE_GAP,
                        null,
                        Carrier.NONE,
                        "",
                        null,
                        "sensor %s has no files between numbers %d and %d (%s): fetch them from the switch"
                                .formatted(
                                        sensor,
                                        before.getValue().sequence(),
                                        note.sequence(),
                                        LocalDate.ofEpochDay(note.day()))));
            }
        });
        return notices;
    }
}
