package io.offhook.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.IntFunction;
import org.apache.commons.compress.archivers.ArchiveEntry;
import org.apache.commons.compress.archivers.ArchiveOutputStream;
import org.apache.commons.compress.archivers.ArchiveStreamFactory;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;

/** The two calls of {@link Samples#CALLS}, packed and written in other ways. */
public final class Documents {
    public static final String XML = """
        <?xml version="1.0"?>
        <cdrs>
          <cdr way="originating"><from>6025550101</from><to>2125550102</to><times><start>20260302090000</start><answer>20260302090010</answer><end>20260302090100</end></times></cdr>
          <cdr way="terminating"><from>2125550102</from><to>6025550101</to><times><start>1772470800</start><answer>1772470805000</answer><end>1772470895500000</end></times></cdr>
        </cdrs>
        """;
    public static final String JSON = """
        {"cdr": [
          {"way": "originating", "from": "6025550101", "to": "2125550102", "times": {"start": "20260302090000", "answer": "20260302090010", "end": "20260302090100"}},
          {"way": "terminating", "from": "2125550102", "to": "6025550101", "times": {"start": 1772470800, "answer": 1772470805000, "end": 1772470895500000}}
        ]}
        """;
    public static final String BLOCKS = """
        Mon Mar  2 09:01:00 2026
        \tway = originating
        \tfrom = "6025550101"
        \tto = "2125550102"
        \ttimes.start = 20260302090000
        \ttimes.answer = 20260302090010
        \ttimes.end = 20260302090100

        Mon Mar  2 10:01:35 2026
        \tway = terminating
        \tfrom = "2125550102"
        \tto = "6025550101"
        \ttimes.start = 1772470800
        \ttimes.answer = 1772470805000
        \ttimes.end = 1772470895500000

        """;
    private static final String FIELDS = """
        fields:
          end_office: {value: PHX}
          trunk_group: {value: 1}
          direction: {column: way}
          calling: {column: from}
          called: {column: to}
          seized: {column: times.start}
          answered: {column: times.answer}
          released: {column: times.end}
        """;

    private Documents() {}

    public static Networks mapped(Networks network) {
        return network.with("mappings/tagged.yaml", "kind: xml\nrecords: cdr\n" + FIELDS)
                .with("mappings/nested.yaml", "kind: json\nrecords: cdr\n" + FIELDS)
                .with("mappings/detail.yaml", "kind: blocks\n" + FIELDS);
    }

    /** An archive with each call in a file of its own. */
    public static byte[] archive(String kind) {
        List<String> calls = Samples.CALLS.lines().skip(1).toList();
        return archive(kind, calls.size(), call -> (Samples.HEADER + calls.get(call) + "\n").getBytes(UTF_8));
    }

    public static byte[] archive(String kind, int members, IntFunction<byte[]> contents) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ArchiveOutputStream<ArchiveEntry> out =
                ArchiveStreamFactory.DEFAULT.createArchiveOutputStream(kind, bytes)) {
            for (int i = 0; i < members; i++) {
                byte[] content = contents.apply(i);
                TarArchiveEntry member = new TarArchiveEntry("day/" + i + ".csv");
                member.setSize(content.length);
                out.putArchiveEntry(kind.equals("tar") ? member : new ZipArchiveEntry(member.getName()));
                out.write(content);
                out.closeArchiveEntry();
            }
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return bytes.toByteArray();
    }

    public static byte[] compressed(String kind, byte[] plain) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream out = new CompressorStreamFactory().createCompressorOutputStream(kind, bytes)) {
            out.write(plain);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return bytes.toByteArray();
    }

    public static byte[] workbook() {
        return workbook(Samples.CALLS);
    }

    public static byte[] workbook(String csv) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (Workbook book = new Workbook(bytes, "test", "1.0")) {
            Worksheet sheet = book.newWorksheet("calls");
            List<String> lines = csv.lines().toList();
            for (int row = 0; row < lines.size(); row++) {
                String[] cells = lines.get(row).split(",", -1);
                for (int column = 0; column < cells.length; column++) {
                    sheet.value(row, column, cells[column]);
                }
            }
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return bytes.toByteArray();
    }

    public static List<byte[]> packed() {
        byte[] plain = Samples.CALLS.getBytes(UTF_8);
        return List.of(
                archive("zip"),
                archive("tar"),
                Samples.gzip(archive("tar")),
                compressed("bzip2", plain),
                compressed("xz", archive("tar")),
                workbook());
    }
}
