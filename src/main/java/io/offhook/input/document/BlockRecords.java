package io.offhook.input.document;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.offhook.text.SavedText;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Blocks of {@code name = value} lines with blank lines between, as in FreeRADIUS's detail files. */
public final class BlockRecords implements Records {
    private static final Pattern PAIR = Pattern.compile("\\s*([A-Za-z][\\w.:-]*)\\s*=\\s*(.*?)\\s*");

    /** Any other line of a block, such as the time at its head, goes under this name. */
    private static final String HEADING = "heading";

    private final InputStream in;
    private long line;
    private boolean ended;

    public BlockRecords(InputStream in) {
        this.in = in;
    }

    public static boolean isPair(String text) {
        return text.length() < 1000 && PAIR.matcher(text).matches();
    }

    @Override
    public @Nullable Found next() throws IOException {
        ObjectNode fields = JsonNodeFactory.instance.objectNode();
        long first = 0;
        for (int room = MOST_CHARACTERS; !ended; ) {
            String text = readLine(room);
            room -= text.length();
            if (text.isBlank() && first != 0) {
                break;
            } else if (!text.isBlank()) {
                first = first == 0 ? line : first;
                Matcher pair = PAIR.matcher(text.length() < 1000 ? text : "");
                Records.add(
                        fields,
                        pair.matches() ? pair.group(1) : HEADING,
                        pair.matches() ? pair.group(2).replaceFirst("^\"(.*)\"$", "$1") : text.strip());
            }
        }
        return first == 0 ? null : new Found(first, fields, ended ? "no blank line ends it" : "");
    }

    private String readLine(int room) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        line++;
        for (int next = in.read(); next != '\n'; next = in.read()) {
            if (next < 0) {
                ended = true;
                break;
            }
            if (bytes.size() >= room) {
                throw new IOException(
                        "the block at line " + line + " is longer than " + MOST_CHARACTERS + " characters");
            }
            bytes.write(next);
        }
        return SavedText.narrow(bytes.toByteArray(), 0, bytes.size());
    }
}
