package io.offhook.report.notices;

import io.offhook.core.book.UnmatchedDay;
import io.offhook.core.suspense.Load;
import io.offhook.input.chunk.LoadDay;
import io.offhook.input.record.Outcome;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Times;
import io.offhook.report.books.Books;
import java.time.LocalDate;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Looks for loads that seem misread: billed twice at other times, dated ahead, or with numbers that have no place. */
public final class LoadChecks {
    /** The parts of a digest that stay the same when a load is moved in time. */
    private record SameCalls(long calls, long names) {}

    /** Of many loads with the same calls, only the latest are compared. */
    private static final int MOST_COMPARED = 50;

    private static final int DAYS_AHEAD = 2;
    private static final int FEWEST_UNREADABLE = 3;

    private LoadChecks() {}

    public static List<Notice> find(Books books) {
        List<Notice> notices = new ArrayList<>();
        Map<SameCalls, Deque<Load>> alike = new HashMap<>();
        for (Load load : Load.all(books.store())) {
            if (load.balance.count(Outcome.MEDIATED) > 0
                    && load.hasDays()
                    && !books.periods().isExpired(load.lastDay())) {
                Deque<Load> earlier = alike.computeIfAbsent(
                        new SameCalls(load.digest().calls(), load.digest().names()), any -> new ArrayDeque<>());
                earlier.stream()
                        .limit(MOST_COMPARED)
                        .flatMap(other -> load.digest().shiftFrom(other.digest()).stream()
                                .mapToObj(shift -> notice(load, other, shift)))
                        .findFirst()
                        .ifPresent(notices::add);
                earlier.addFirst(load);
                if (!books.periods().isClosed(books.periods().cycle().periodOf(load.lastDay()))) {
                    notices.addAll(doubts(load));
                }
            }
        }
        unmatched(books).ifPresent(notices::add);
        return notices;
    }

    /** A period that has expired takes no more usage, and its journal may be gone, so nobody is troubled with it. */
    private static Optional<Notice> unmatched(Books books) {
        List<Integer> days = UnmatchedDay.standing(books.store(), books.shared().generations()).stream()
                .map(UnmatchedDay::day)
                .filter(day -> !books.periods().isExpired(day))
                .toList();
        return days.stream()
                .findFirst()
                .map(first -> new Notice(
                        NoticeKind.READ_DIFFERENTLY,
                        null,
                        Carrier.NONE,
                        "",
                        null,
                        "on " + days.size() + (days.size() == 1 ? " day" : " days") + " from "
                                + LocalDate.ofEpochDay(first)
                                + ", an earlier release billed other time than its records give today. 'explain --calls' lists that with the source 'upgrade'. See what putting it right would change with 'offhook reprocess --dry-run --from "
                                + books.periods().cycle().periodOf(first) + "'"));
    }

    private static List<Notice> doubts(Load load) {
        List<Notice> notices = new ArrayList<>();
        String named = "load " + LoadDay.label(load.id) + " (" + load.source() + ")";
        if (load.lastDay() > load.lastMs() / Times.DAY_MS + DAYS_AHEAD) {
            notices.add(
                    new Notice(
                            NoticeKind.DATED_AHEAD,
                            null,
                            Carrier.NONE,
                            "",
                            null,
                            named + " has calls up to " + LocalDate.ofEpochDay(load.lastDay())
                                    + ", which lay ahead when it came: check the switch's clock and the order of day and month"));
        }
        if (load.unreadableNumbers() * 10
                >= Math.max(FEWEST_UNREADABLE * 10, load.digest().calls())) {
            notices.add(
                    new Notice(
                            NoticeKind.UNREADABLE_NUMBERS,
                            null,
                            Carrier.NONE,
                            "",
                            null,
                            named + " has a number that cannot be read in " + load.unreadableNumbers() + " of "
                                    + load.digest().calls()
                                    + " calls, which take a filed or default PIU: see them with 'offhook inspect', and strip what is attached with a mapping's pattern"));
        }
        return notices;
    }

    private static Notice notice(Load load, Load earlier, long shiftSeconds) {
        return new Notice(
                NoticeKind.SHIFTED_LOAD,
                null,
                Carrier.NONE,
                "",
                null,
                "load %s (%s) looks like load %s (%s) moved by %d minutes on average, and both are billed: run 'offhook reprocess' if the configuration was wrong, or else 'offhook withdraw' one"
                        .formatted(
                                LoadDay.label(load.id),
                                load.source(),
                                LoadDay.label(earlier.id),
                                earlier.source(),
                                shiftSeconds / 60));
    }
}
