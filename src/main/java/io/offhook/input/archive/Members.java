package io.offhook.input.archive;

import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** The files in an archive. */
public interface Members {
    /** @param name empty for the content of a file that is only compressed, and ending in a slash for a folder */
    record Member(String name, InputStream content) {}

    /** Does a small part of whatever must come before the first member, and says whether all of that is done. */
    default boolean prepare() throws IOException {
        return true;
    }

    /** Null at the end. */
    @Nullable
    Member next() throws IOException;

    /** At the end, why members may be missing, or empty. */
    default String doubt() {
        return "";
    }
}
