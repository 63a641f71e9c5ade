package io.offhook.report.suspense;

import static java.util.Comparator.comparing;
import static java.util.stream.Collectors.joining;

import io.offhook.core.suspense.Balance;
import io.offhook.core.suspense.Suspended;
import io.offhook.input.chunk.Feed;
import io.offhook.input.record.Reason;
import io.offhook.input.record.Refusal;
import io.offhook.model.call.Carrier;
import io.offhook.model.tariff.BillCycle;
import io.offhook.report.books.Books;
import io.offhook.report.books.Filter;
import io.offhook.store.Unpacker;
import io.offhook.text.Fields;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.commons.io.FilenameUtils;
import org.jspecify.annotations.Nullable;

/**
 * Picks records in suspense. A record whose period, carrier or office is unknown matches no filter on it.
 *
 * @param lastId leaves out the records that came after that one, unless it is empty
 */
public record Selection(Filter filter, @Nullable Reason reason, String source, Set<String> ids, String lastId) {
    public static final List<String> NAMES = List.of("period", "carrier", "end_office", "reason", "source", "id");
    public static final Selection ALL = new Selection(Filter.ALL, null, "", Set.of());

    public Selection(Filter filter, @Nullable Reason reason, String source, Set<String> ids) {
        this(filter, reason, source, ids, "");
    }

    Selection upTo(String id) {
        return new Selection(filter, reason, source, ids, id);
    }

    public Selection withReason(@Nullable Reason other) {
        return new Selection(filter, other, source, ids, lastId);
    }

    public static Selection read(Fields fields) {
        return new Selection(
                Filter.read(fields),
                fields.choice("reason", Reason.values()).orElse(null),
                fields.text("source"),
                fields.optional("id", listed -> Set.copyOf(List.of(listed.split(","))))
                        .orElse(Set.of()));
    }

    public boolean has(Suspended record, BillCycle cycle) {
        Refusal refusal = record.refusal();
        return (reason == null || reason == refusal.reason())
                && (source.isEmpty()
                        || isSource(source, record.arrival().origin().source()))
                && (ids.isEmpty() || ids.contains(record.arrival().id()))
                && (lastId.isEmpty() || record.arrival().id().compareTo(lastId) <= 0)
                && filter.hasCarrier(refusal.carrier())
                && filter.hasOffice(refusal.endOffice())
                && (filter.period() == null
                        || (refusal.day() != Refusal.NO_DAY && filter.hasPeriod(cycle.periodOf(refusal.day()))));
    }

    /** A source may be named without its feed. A star in the name stands for any text, and a question mark for one character. */
    static boolean isSource(String typed, String source) {
        return FilenameUtils.wildcardMatch(source, typed)
                || FilenameUtils.wildcardMatch(source, Feed.of(source).source(typed));
    }

    /** Visits the selected records in order of arrival, until the visitor returns false. */
    public void scan(Books books, Predicate<Suspended> visitor) {
        books.store().scan(Suspended.KEY, (key, value) -> {
            Suspended record = Suspended.unpack(new Unpacker(value));
            return !has(record, books.periods().cycle()) || visitor.test(record);
        });
    }

    public void forEach(Books books, Consumer<Suspended> visitor) {
        scan(books, record -> {
            visitor.accept(record);
            return true;
        });
    }

    public Map<Reason, Long> counts(Books books) {
        Map<Reason, Long> counts = new TreeMap<>(comparing(Reason::toString));
        if (equals(ALL)) {
            Balance balance = Balance.total(books.store());
            Arrays.stream(Reason.values())
                    .filter(each -> balance.suspended(each) > 0)
                    .forEach(each -> counts.put(each, balance.suspended(each)));
        } else {
            forEach(books, record -> counts.merge(record.refusal().reason(), 1L, Long::sum));
        }
        return counts;
    }

    /** As the parameters that would select the same. */
    @Override
    public String toString() {
        String parts = Stream.of(
                        Map.entry("period", Objects.toString(filter.period(), "")),
                        Map.entry("carrier", Carrier.label(filter.carrier())),
                        Map.entry("end_office", filter.endOffice()),
                        Map.entry("reason", Objects.toString(reason, "")),
                        Map.entry("source", source),
                        Map.entry("id", ids.stream().sorted().collect(joining(","))))
                .filter(part -> !part.getValue().isEmpty())
                .map(Object::toString)
                .collect(joining(" "));
        return parts.isEmpty() ? "all" : parts;
    }

    public long count(Books books) {
        return counts(books).values().stream().mapToLong(Long::longValue).sum();
    }
}
