package io.offhook.core.batch;

import io.offhook.config.Configuration;
import io.offhook.input.edition.Edition;
import org.jspecify.annotations.Nullable;

/**
 * How a record is to be read.
 *
 * @param edition null for the record's own
 */
public record Reading(Configuration configuration, @Nullable Edition edition) {
    @Override
    public boolean equals(@Nullable Object other) {
        return other == this
                || (other instanceof Reading reading
                        && edition == reading.edition
                        && configuration.fingerprint().equals(reading.configuration.fingerprint()));
    }

    @Override
    public int hashCode() {
        return configuration.fingerprint().hashCode();
    }
}
