package io.offhook.report.notices;

import io.offhook.core.shard.Load;
import io.offhook.input.record.LoadDay;
import io.offhook.input.record.Outcome;
import io.offhook.model.call.Carrier;
import io.offhook.report.Books;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Looks for a file that has been billed twice, because it was read or written with other times the second time. */
public final class LoadChecks {
    /** Of many loads with the same calls, only the latest are compared. */
    private static final int MOST_COMPARED = 50;

    private LoadChecks() {}

    public static List<Notice> find(Books books) {
        List<Notice> notices = new ArrayList<>();
        Map<List<Long>, Deque<Load>> alike = new HashMap<>();
        for (Load load : Load.all(books.store())) {
            if (load.balance.count(Outcome.MEDIATED) > 0
                    && load.hasDays()
                    && !books.periods().isExpired(load.lastDay())) {
                Deque<Load> earlier = alike.computeIfAbsent(
                        List.of(load.likeness().calls(), load.likeness().names()), any -> new ArrayDeque<>());
                earlier.stream()
                        .limit(MOST_COMPARED)
                        .flatMap(other -> load.likeness().shiftFrom(other.likeness()).stream()
                                .mapToObj(shift -> notice(load, other, shift)))
                        .findFirst()
                        .ifPresent(notices::add);
                earlier.addFirst(load);
            }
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
