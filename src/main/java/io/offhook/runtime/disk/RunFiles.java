package io.offhook.runtime.disk;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/** Maps the files that hold runs. A file may hold thousands of small ones, so it is mapped once for all of them. */
public final class RunFiles {
    private static final long LARGEST_SHARED = 256 << 20;

    final Path directory;
    private final Map<String, ByteBuffer> whole = new HashMap<>();

    public RunFiles(Path directory) {
        this.directory = directory;
    }

    ByteBuffer slice(String file, long offset, int length) throws IOException {
        ByteBuffer mapped = whole.get(file);
        if (mapped == null) {
            try (FileChannel channel = FileChannel.open(directory.resolve(file))) {
                if (channel.size() > LARGEST_SHARED || channel.size() < offset + length) {
                    return channel.map(FileChannel.MapMode.READ_ONLY, offset, length);
                }
                mapped = channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size());
                whole.put(file, mapped);
            }
        }
        return mapped.slice((int) offset, length);
    }

    /** Lets go of the files that no run in use still needs. */
    void clear() {
        whole.clear();
    }
}
