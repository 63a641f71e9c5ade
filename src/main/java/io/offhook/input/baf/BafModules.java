package io.offhook.input.baf;

import java.util.Arrays;

/** The modules behind a BAF structure. They carry no length, so an unknown one hides all that follow it. */
final class BafModules {
    static final int CARRIER_FIELDS = 21;
    static final int LONG_CALL = 22;
    static final int TRUNK_ID = 104;
    static final int NUMBER = 164;
    static final int LINE_INFORMATION = 306;
    static final int SHORT_PORTABILITY = 719;
    static final int PORTABILITY = 720;

    private static final int CODE_BYTES = 2;

    /** For each module in turn, its code and where its fields start. */
    private int[] found = new int[16];

    private int size;
    private int unknown;

    /** Finds those of the next record. */
    void findIn(PackedDecimals record, int start, boolean present) {
        size = 0;
        unknown = 0;
        for (int at = start; present && at + CODE_BYTES <= record.length(); ) {
            int code = (int) record.field(at, 3);
            if (length(code) == 0) {
                unknown = code;
                break;
            }
            found = size < found.length ? found : Arrays.copyOf(found, 2 * size);
            found[size++] = code;
            found[size++] = at + CODE_BYTES;
            at += length(code);
        }
    }

    /** The code that ended the reading; 0 is the proper end. */
    int unknown() {
        return unknown;
    }

    /** Where the fields of the first module with a code start, or 0. */
    int first(int code) {
        return next(code, 0);
    }

    /** As {@link #first}, among the modules behind the one whose fields start at an offset. */
    int next(int code, int after) {
        for (int i = 0; i < size; i += 2) {
            if (found[i] == code && found[i + 1] > after) {
                return found[i + 1];
            }
        }
        return 0;
    }

    private static int length(int code) {
        return switch (code) {
            case LINE_INFORMATION, 204 -> 4;
            case 42 -> 6;
            case TRUNK_ID -> 7;
            case 71 -> 8;
            case LONG_CALL, 25 -> 9;
            case 307 -> 11;
            case 102, 103 -> 12;
            case SHORT_PORTABILITY -> 14;
            case 119 -> 15;
            case 70, NUMBER -> 16;
            case 40 -> 19;
            case CARRIER_FIELDS -> 25;
            case PORTABILITY -> 27;
            default -> 0;
        };
    }
}
