package io.offhook.cli;

import io.offhook.text.Mistake;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Opens the files named on a command line, of which {@code -} is standard input. */
final class InputFiles {
    private InputFiles() {}

    /** Refuses a missing file before any is read, and adds up the sizes. */
    static long check(List<String> files) throws IOException {
        long bytes = 0;
        for (String file : files) {
            if (!file.equals("-") && Files.isDirectory(Path.of(file))) {
                throw new Mistake(file + " is a directory: name the files in it");
            }
            bytes += file.equals("-") ? 0 : Files.size(Path.of(file));
        }
        return bytes;
    }

    static FileChannel open(String file) throws IOException {
        return file.equals("-") ? new FileInputStream(FileDescriptor.in).getChannel() : FileChannel.open(Path.of(file));
    }
}
