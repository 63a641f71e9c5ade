package io.offhook.input.chunk;

import io.offhook.text.Labels;
import java.util.List;

/** How records are written. */
public enum Format {
    CSV(false),
    JSONL(false),
    PCAP(true),
    BAF(true),
    EMI(false),
    /** Delimited text that a mapping file describes. */
    MAPPED(false),
    /** Text that could not even be cut into records. */
    DAMAGED_TEXT(false),
    DAMAGED_BYTES(true),
    OVERSIZED(false);

    /** What users may call a format. Any other name is a mapping's. */
    public static final List<String> NAMES = List.of("csv", "jsonl", "json", "pcap", "pcapng", "baf", "emi");

    private final boolean binary;

    Format(boolean binary) {
        this.binary = binary;
    }

    /** Whether it stands for input that could not be cut into records. */
    public boolean isDamaged() {
        return this == DAMAGED_TEXT || this == DAMAGED_BYTES || this == OVERSIZED;
    }

    /** Binary records travel in an {@link Envelope}; text records are lines. */
    public boolean isBinary() {
        return binary;
    }

    @Override
    public String toString() {
        return Labels.of(this);
    }
}
