package io.offhook.report.calls;

import io.offhook.core.book.BookRow;
import io.offhook.core.book.Fate;
import io.offhook.core.book.Shelf;
import io.offhook.core.period.DaySet;
import io.offhook.input.chunk.LoadDay;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.Setup;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.network.Network;
import io.offhook.model.network.TrunkGroup;
import io.offhook.model.tariff.BillCycle;
import io.offhook.report.books.Filter;
import io.offhook.text.Fields;
import io.offhook.text.TypedValues;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.YearMonth;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a search asks for. Each part that is blank, null or empty lets everything through.
 *
 * @param filter its carrier, end office, trunk group and direction
 * @param from with {@code to}, the seizure's time at the call's end office. Both count
 */
public record CallQuery(
        Filter filter,
        long number,
        @Nullable LocalDateTime from,
        @Nullable LocalDateTime to,
        String id,
        @Nullable Long load,
        @Nullable Fate fate) {
    public static final List<String> NAMES = List.of(
            "number",
            "from",
            "to",
            "period",
            "carrier",
            "end_office",
            "trunk_group",
            "direction",
            "id",
            "load",
            "fate");

    public static CallQuery read(Fields fields, BillCycle cycle) {
        Filter filter = Filter.read(fields);
        Optional<YearMonth> period = Optional.ofNullable(filter.period());
        CallQuery query = new CallQuery(
                filter,
                fields.optional("number", CallQuery::parseNumber).orElse(PhoneNumber.BLANK),
                fields.optional("from", typed -> time(typed, false))
                        .or(() -> period.map(month -> cycle.firstDay(month).atStartOfDay()))
                        .orElse(null),
                fields.optional("to", typed -> time(typed, true))
                        .or(() -> period.map(month -> cycle.lastDay(month).atTime(LocalTime.MAX)))
                        .orElse(null),
                fields.text("id"),
                fields.optional("load", LoadDay::parse).orElse(null),
                fields.choice("fate", Fate.values()).orElse(null));
        if (query.from != null && query.to != null && query.to.isBefore(query.from)) {
            throw fields.mistake("to", "to is before from: correct one");
        }
        return query;
    }

    private static long parseNumber(String typed) {
        long number = PhoneNumber.bare(PhoneNumber.parse(typed));
        if (number == PhoneNumber.BLANK || PhoneNumber.isText(number)) {
            throw new IllegalArgumentException("write a whole telephone number");
        }
        return number;
    }

    /** @param last whether the end of the day, minute or second is meant */
    private static LocalDateTime time(String typed, boolean last) {
        String[] parts = typed.split("[T ](?=\\d?\\d:)", 2);
        LocalDate day = TypedValues.date(parts[0]);
        if (parts.length == 1) {
            return last ? day.atTime(LocalTime.MAX) : day.atStartOfDay();
        }
        try {
            LocalDateTime time = day.atTime(LocalTime.parse(parts[1].indexOf(':') == 1 ? "0" + parts[1] : parts[1]));
            return last
                    ? time.plusSeconds(parts[1].length() <= "09:00".length() ? 60 : 1)
                            .minusNanos(1)
                    : time;
        } catch (DateTimeException wrong) {
            throw new IllegalArgumentException("write a day, or a local time as 2026-03-02T09:00", wrong);
        }
    }

    /** With a day to spare on either side, since a call may count from the day after its seizure. */
    DaySet days() {
        int firstDay = from == null ? 0 : Math.max(0, (int) from.toLocalDate().toEpochDay() - 1);
        return to == null
                ? DaySet.from(firstDay)
                : DaySet.of(firstDay, Math.max(firstDay, (int) to.toLocalDate().toEpochDay() + 1));
    }

    /** The quick test, which turns most records away. */
    boolean hasNumber(Setup setup) {
        return number == PhoneNumber.BLANK || setup.hasNumber(number);
    }

    boolean has(TrunkGroup billedOn, BookRow row) {
        return filter.hasCarrier(row.carrier)
                && filter.hasOffice(billedOn.office().name())
                && filter.hasRoute(billedOn.name(), row.call.setup.direction)
                && ((from == null && to == null)
                        || hasTime(LocalDateTime.ofInstant(
                                Instant.ofEpochMilli(row.call.seizedMs),
                                billedOn.office().zone())));
    }

    /** Only numbers of ten digits are noted as mentioned. */
    boolean mayBeMentioned(long[] mentioned) {
        return !PhoneNumber.isNational(number)
                || Arrays.stream(mentioned).anyMatch(each -> each == number || each == BookRow.ANY_NUMBER);
    }

    /** Whether it goes by load and fate alone. */
    boolean asksNothingOfTheCall() {
        return equals(new CallQuery(Filter.ALL, PhoneNumber.BLANK, null, null, "", load, fate));
    }

    boolean mayHaveFateOf(Shelf shelf) {
        return fate == null || fate.isSetAside() == shelf.isSetAside();
    }

    private boolean hasTime(LocalDateTime time) {
        return (from == null || !time.isBefore(from)) && (to == null || !time.isAfter(to));
    }

    boolean hasId(CallRecord call) {
        return id.isEmpty() || Network.canonical(id).equals(Network.canonical(call.id()));
    }

    boolean hasLoad(long other) {
        return load == null || load == other;
    }

    boolean hasFate(Fate other) {
        return fate == null || fate == other;
    }
}
