package io.offhook.runtime.disk;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.CRC32C;

/**
 * The files of one snapshot, relative to the data directory. It is text: a version line, a line of size, CRC-32C and
 * path for each file, and a last line with the CRC-32C of all above it.
 */
record Manifest(List<Manifest.Listed> files) {
    static final String NAME = "CHECKSUMS";

    private static final String VERSION = "offhook snapshot 1";

    record Listed(String path, long size, int checksum) {}

    void write(Path snapshot) throws IOException {
        String body = VERSION + "\n"
                + files.stream()
                        .map(file -> file.size + " " + file.checksum + " " + file.path + "\n")
                        .collect(joining());
        Disk.force(Files.writeString(snapshot.resolve(NAME), body + checksum(body) + "\n", ISO_8859_1));
    }

    static Manifest read(Path snapshot) throws IOException {
        List<String> lines = Files.readAllLines(snapshot.resolve(NAME), ISO_8859_1);
        List<String> body = lines.subList(0, Math.max(0, lines.size() - 1));
        if (body.isEmpty()
                || !body.get(0).equals(VERSION)
                || !lines.get(body.size()).equals(checksum(String.join("\n", body) + "\n"))) {
            throw new Damage(NAME + " is damaged");
        }
        return new Manifest(body.stream()
                .skip(1)
                .map(line -> line.split(" ", 3))
                .map(words -> new Listed(words[2], Long.parseLong(words[0]), Integer.parseInt(words[1])))
                .toList());
    }

    private static String checksum(String text) {
        CRC32C checksum = new CRC32C();
        checksum.update(text.getBytes(ISO_8859_1));
        return Long.toHexString(checksum.getValue());
    }
}
