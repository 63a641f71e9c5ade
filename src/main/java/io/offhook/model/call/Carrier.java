package io.offhook.model.call;

import io.offhook.text.TypedValues;

/** Carrier identification codes, held as ints. */
public final class Carrier {
    public static final int NONE = -1;
    public static final int HIGHEST = 9999;

    private Carrier() {}

    public static int parse(String typed) {
        try {
            return TypedValues.whole(typed, 0, HIGHEST);
        } catch (IllegalArgumentException wrong) {
            throw new IllegalArgumentException("write a carrier code of up to four digits, such as 0288", wrong);
        }
    }

    public static String label(int carrier) {
        return carrier == NONE ? "" : Integer.toString(10_000 + carrier).substring(1);
    }
}
