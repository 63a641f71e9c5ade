package io.offhook.input.chunk;

import io.offhook.text.Labels;
import java.util.Locale;

/** The ways records come in. A source's name starts with its feed's. */
public enum Feed {
    HTTP,
    TCP,
    SPOOL,
    KAFKA,
    FILE,
    HEP,
    RADIUS;

    private static final Feed[] ALL = values();

    private final String prefix = name().toLowerCase(Locale.ROOT) + ":";

    public static Feed of(String source) {
        for (Feed feed : ALL) {
            if (source.startsWith(feed.prefix)) {
                return feed;
            }
        }
        return FILE;
    }

    /** Whether a switch sends on it as calls happen, and will not wait long. */
    public boolean isLive() {
        return this == HEP || this == RADIUS;
    }

    public String source(String name) {
        return prefix + name;
    }

    @Override
    public String toString() {
        return Labels.of(this);
    }
}
