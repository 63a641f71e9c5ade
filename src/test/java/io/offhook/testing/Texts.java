package io.offhook.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.offhook.input.cell.RowText;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Format;
import io.offhook.input.chunk.Layout;
import java.util.Random;

/** Random text for property tests. */
public final class Texts {
    private Texts() {}

    /** One of some choices, written with a tilde between them. */
    public static String oneOf(String choices, Random random) {
        String[] each = choices.split("~", -1);
        return each[random.nextInt(each.length)];
    }

    /** Up to so many of the choices, joined. */
    public static String someOf(String choices, int most, Random random) {
        StringBuilder text = new StringBuilder();
        for (int left = random.nextInt(most + 1); left > 0; left--) {
            text.append(oneOf(choices, random));
        }
        return text.toString();
    }

    /** Puts one of the choices in at some place, over a character or between two. */
    public static String damaged(String text, String choices, Random random) {
        int at = random.nextInt(text.length() + 1);
        return text.substring(0, at)
                + oneOf(choices, random)
                + text.substring(Math.min(text.length(), at + random.nextInt(2)));
    }

    public static Chunk chunk(Layout layout, byte[] bytes) {
        return new Chunk("test", layout, 1, Core.START_MS, bytes, bytes.length);
    }

    /** Its chunk starts at offset 0. */
    public static RowText loaded(RowText text, String content) {
        text.load(new byte[0], chunk(Layout.of(Format.CSV), content.getBytes(UTF_8)));
        return text;
    }
}
