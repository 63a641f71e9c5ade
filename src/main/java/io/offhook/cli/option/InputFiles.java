package io.offhook.cli.option;

import io.offhook.runtime.disk.Disk;
import io.offhook.text.Mistake;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Opens the files named on a command line, of which {@code -} is standard input. */
public final class InputFiles {
    private InputFiles() {}

    /** Refuses a missing file before any is read, and adds up the sizes. */
    public static long check(List<String> files) throws IOException {
        if (expand(files).isEmpty()) {
            throw new Mistake(
                    String.join(", ", files) + " holds no file: name the files of records, or their directory");
        }
        long bytes = 0;
        for (String file : expand(files)) {
            bytes += file.equals("-") ? 0 : Files.size(Path.of(file));
        }
        return bytes;
    }

    /** A directory stands for the files in and below it, by name, but for hidden ones and the totals that generate writes. */
    static List<String> expand(List<String> names) throws IOException {
        List<String> files = new ArrayList<>();
        for (String name : names) {
            if (name.equals("-") || !Files.isDirectory(Path.of(name))) {
                files.add(name);
                continue;
            }
            List<String> inside = Disk.list(Path.of(name)).stream()
                    .filter(path -> !Disk.name(path).matches("\\..*|.*\\.totals\\.csv"))
                    .map(Path::toString)
                    .toList();
            files.addAll(expand(inside));
        }
        return files;
    }

    static InputStream open(String file) throws IOException {
        if (file.equals("-")) {
            return new FileInputStream(FileDescriptor.in);
        }
        return Files.newInputStream(Path.of(file));
    }
}
