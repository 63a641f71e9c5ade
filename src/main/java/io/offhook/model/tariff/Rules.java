package io.offhook.model.tariff;

import io.offhook.model.call.Direction;
import io.offhook.model.call.Traffic;
import java.time.LocalDate;
import java.util.List;

/** The rules of an access tariff from one day on. Each names the section it comes from. */
public record Rules(int fromDay, Timing timing, Rounding rounding, Places places, Piu piu, Pvu pvu) {
    private static final Filing NO_DEADLINE = new Filing("", List.of(), 1, false);
    private static final List<PiuSource> USUAL_SOURCES =
            List.of(PiuSource.MEASURED, PiuSource.REPORTED, PiuSource.ORDERED, PiuSource.DEFAULT);

    /** What holds where a tariff's file says nothing. */
    public static final Rules WHERE_SILENT = new Rules(
            Integer.MIN_VALUE,
            new Timing("ours", Ss7Start.IAM),
            new Rounding("ours", RoundingUnit.END_OFFICE),
            new Places("ours", Places.USUAL_ORIGIN, Places.USUAL_DESTINATION),
            new Piu("ours", USUAL_SOURCES, USUAL_SOURCES, USUAL_SOURCES, 50, false, NO_DEADLINE),
            new Pvu("ours", true, true, NO_DEADLINE));

    public record Timing(String section, Ss7Start ss7Start) {}

    public record Rounding(String section, RoundingUnit per) {}

    /** @param isUsual whether its lists are the usual ones, which is asked for every call */
    public record Places(String section, List<NumberField> origin, List<NumberField> destination, boolean isUsual) {
        private static final List<NumberField> USUAL_ORIGIN =
                List.of(NumberField.LOCAL_PARTY, NumberField.CALLING, NumberField.CHARGE_NUMBER, NumberField.JIP);
        private static final List<NumberField> USUAL_DESTINATION = List.of(NumberField.CALLED, NumberField.LRN);

        public Places(String section, List<NumberField> origin, List<NumberField> destination) {
            this(section, origin, destination, origin.equals(USUAL_ORIGIN) && destination.equals(USUAL_DESTINATION));
        }
    }

    /**
     * @param quarterly whether a revised report waits for its quarter
     */
    public record Piu(
            String section,
            List<PiuSource> originating,
            List<PiuSource> otherOriginating,
            List<PiuSource> terminating,
            int defaultPercent,
            boolean quarterly,
            Filing filing) {
        public List<PiuSource> sources(Direction direction, Traffic traffic) {
            if (direction == Direction.TERMINATING) {
                return terminating;
            }
            return traffic == Traffic.STANDARD ? originating : otherOriginating;
        }
    }

    public record Pvu(String section, boolean originating, boolean terminating, Filing filing) {
        public boolean appliesTo(Direction direction) {
            return direction == Direction.ORIGINATING ? originating : terminating;
        }
    }

    /** A report is due by a day of some months. With no months, there is no deadline. */
    public record Filing(String section, List<Integer> months, int byDay, boolean optional) {
        /** The first deadline on or after a day. */
        public LocalDate deadlineFrom(LocalDate day) {
            LocalDate deadline = day.withDayOfMonth(byDay);
            while (deadline.isBefore(day) || !months.contains(deadline.getMonthValue())) {
                deadline = deadline.plusMonths(1);
            }
            return deadline;
        }

        /** The last deadline before a day. */
        public LocalDate deadlineBefore(LocalDate day) {
            LocalDate deadline = day.withDayOfMonth(byDay);
            while (!deadline.isBefore(day) || !months.contains(deadline.getMonthValue())) {
                deadline = deadline.minusMonths(1);
            }
            return deadline;
        }
    }
}
