package io.offhook.core.book;

import io.offhook.input.record.Outcome;
import java.util.Locale;

/** A record's place in the balance. It is stored by ordinal. */
public enum Fate {
    MEDIATED,
    DUPLICATE,
    IGNORED,
    SUSPENDED,
    WRITTEN_OFF,
    /** The call book has no row for such a record yet: its shard still holds it. */
    PENDING,
    WITHDRAWN;

    public static Fate of(Outcome outcome) {
        return switch (outcome) {
            case MEDIATED -> MEDIATED;
            case DUPLICATE -> DUPLICATE;
            case IGNORED -> IGNORED;
            case SUSPENDED -> SUSPENDED;
        };
    }

    /** Whether the store keeps the record itself, with the reason why it was not billed. */
    public boolean isSetAside() {
        return this == SUSPENDED || this == WRITTEN_OFF;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
