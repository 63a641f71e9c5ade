package io.offhook.runtime.feed;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The optional first lines of a TCP stream: {@code TOKEN secret} and {@code FORMAT name}. */
final class Preamble {
    private static final int LONGEST_LINE = 1024;
    private static final List<String> KEYWORDS = List.of("TOKEN ", "FORMAT ");

    private final StringBuilder line = new StringBuilder();
    private final Map<String, String> values = new HashMap<>();

    /** Takes bytes while they can be part of the preamble, and says whether it has ended. */
    boolean accept(ByteBuf bytes) {
        while (bytes.isReadable()) {
            String text = line.append((char) bytes.readUnsignedByte()).toString();
            Optional<String> keyword = KEYWORDS.stream()
                    .filter(word -> !values.containsKey(word) && (text.startsWith(word) || word.startsWith(text)))
                    .findFirst();
            if (keyword.isEmpty() || text.length() > LONGEST_LINE) {
                return true;
            }
            if (text.endsWith("\n")) {
                values.put(keyword.get(), text.substring(keyword.get().length()).strip());
                line.setLength(0);
            }
        }
        return false;
    }

    Optional<String> token() {
        return Optional.ofNullable(values.get(KEYWORDS.get(0)));
    }

    String format() {
        return values.getOrDefault(KEYWORDS.get(1), "");
    }

    /** The bytes taken that turned out to be records. */
    ByteBuf surplus() {
        return Unpooled.copiedBuffer(line, ISO_8859_1);
    }
}
