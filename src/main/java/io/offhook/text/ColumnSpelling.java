package io.offhook.text;

import java.util.List;
import java.util.Optional;

/** Catches a misspelled optional column, which would otherwise read as blank and change a bill unnoticed. */
public final class ColumnSpelling {
    private static final int SHORTEST_CHECKED = 5;

    private ColumnSpelling() {}

    /** Describes the first unknown header that is one slip of the finger from a known column that is absent. */
    public static Optional<String> slip(List<String> header, List<String> known) {
        List<String> present = header.stream().map(Labels::fold).toList();
        List<String> names = known.stream().map(Labels::fold).toList();
        for (int column = 0; column < header.size(); column++) {
            for (int i = 0; i < names.size(); i++) {
                String name = names.get(i);
                String typed = present.get(column);
                if (name.length() >= SHORTEST_CHECKED
                        && !present.contains(name)
                        && !names.contains(typed)
                        && isOneSlip(typed, name)) {
                    return Optional.of("column " + Labels.quote(header.get(column)) + " looks like a misspelling of "
                            + known.get(i) + ": correct it, or rename it if it is something else");
                }
            }
        }
        return Optional.empty();
    }

    private static boolean isOneSlip(String typed, String name) {
        int shorter = Math.min(typed.length(), name.length());
        int head = 0;
        while (head < shorter && typed.charAt(head) == name.charAt(head)) {
            head++;
        }
        int tail = 0;
        while (tail < shorter - head
                && typed.charAt(typed.length() - 1 - tail) == name.charAt(name.length() - 1 - tail)) {
            tail++;
        }
        String was = typed.substring(head, typed.length() - tail);
        String meant = name.substring(head, name.length() - tail);
        return (was.length() <= 1 && meant.length() <= 1)
                || (was.length() == 2
                        && new StringBuilder(was).reverse().toString().equals(meant));
    }
}
