package io.offhook.input.archive;

import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** The files in an archive. */
public interface Members {
    /** @param name ending in a slash for a folder */
    record Member(String name, InputStream content) {}

    /** Null at the end. */
    @Nullable
    Member next() throws IOException;

    /** At the end, why members may be missing, or empty. */
    default String doubt() {
        return "";
    }
}
