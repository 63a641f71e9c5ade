package io.offhook.input.baf;

import org.jspecify.annotations.Nullable;

/**
 * Where a BAF structure keeps its fields, as byte offsets; 0 for those it lacks. All four agree up to byte 37.
 *
 * @param calling the originating NPA, then the number
 * @param dialed the dialed NPA, then the number
 * @param called the overseas indicator, then the terminating NPA and number, connect time and elapsed time
 * @param carrier the carrier prefix, then the carrier's connect date and time, elapsed time, status and trunk group
 */
record BafStructure(int calling, int dialed, int called, int carrier, int length) {
    static final int TIMING_INDICATOR = 25;
    static final int STUDY_INDICATOR = 28;
    static final int ANSWER_INDICATOR = 32;

    static final int NUMBER_AFTER_NPA = 2;

    static final int TERMINATING_NPA = 1;
    static final int TERMINATING_NUMBER = 4;
    static final int CONNECT_TIME = 8;
    static final int ELAPSED_TIME = 12;

    static final int CARRIER_DATE = 3;
    static final int CARRIER_TIME = 6;
    static final int CARRIER_ELAPSED_TIME = 10;
    static final int TRUNK_GROUP = 17;

    static final BafStructure S625 = new BafStructure(37, 0, 43, 60, 83);
    static final BafStructure S653 = new BafStructure(0, 0, 37, 54, 75);
    static final BafStructure S360 = new BafStructure(37, 43, 49, 66, 93);
    static final BafStructure S364 = new BafStructure(37, 43, 49, 0, 70);

    static @Nullable BafStructure withCode(int code) {
        return switch (code) {
            case 625 -> S625;
            case 653 -> S653;
            case 360 -> S360;
            case 364 -> S364;
            default -> null;
        };
    }
}
