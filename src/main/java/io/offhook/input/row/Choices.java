package io.offhook.input.row;

import io.offhook.input.cell.Memo;
import io.offhook.input.cell.RowText;
import io.offhook.text.Labels;
import java.util.Arrays;

/** The words that a column may hold. One thread. */
final class Choices {
    static final int NONE_OF_THEM = -1;

    private static final int MOST_SPELLINGS = 256;

    private final Object[] values;
    private final Memo spellings = new Memo(MOST_SPELLINGS);

    Choices(Object[] values) {
        this.values = values;
    }

    /** A word's place in {@link #values}, or {@link #NONE_OF_THEM}. */
    int find(RowText text, long word) {
        long place = spellings.get(text.bytes(), word);
        return place == Memo.UNKNOWN ? learn(text, word) : (int) place;
    }

    private int learn(RowText text, long word) {
        int place = Labels.find(values, text.text(word))
                .map(Arrays.asList(values)::indexOf)
                .orElse(NONE_OF_THEM);
        spellings.put(text.bytes(), word, place);
        return place;
    }
}
