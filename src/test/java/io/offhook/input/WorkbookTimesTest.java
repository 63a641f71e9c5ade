package io.offhook.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.testing.Core;
import io.offhook.testing.Networks;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveInputStream;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WorkbookTimesTest {
    private static final Networks NETWORK = Networks.small().with("mappings/sheet.yaml", """
            fields:
              end_office: {value: PHX}
              trunk_group: {value: 1}
              direction: {value: terminating}
              seized: {column: Start}
              answered: {column: Start}
              released: {column: Talk, after: answered, unit: 'h:mm:ss'}
            """);

    private static byte[] workbook(Number start, Number talk, String talkFormat) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (Workbook book = new Workbook(bytes, "test", "1.0")) {
            Worksheet sheet = book.newWorksheet("calls");
            sheet.value(0, 0, "Start");
            sheet.value(0, 1, "Talk");
            sheet.value(1, 0, start);
            sheet.style(1, 0).format("yyyy-mm-dd hh:mm:ss").set();
            sheet.value(1, 1, talk);
            sheet.style(1, 1).format(talkFormat).set();
        }
        return bytes.toByteArray();
    }

    private static Core read(byte[] workbook) {
        return new Core(NETWORK).send(workbook, "sheet", Integer.MAX_VALUE);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "h:mm:ss",
                "[h]:mm:ss",
                "mm:ss",
                "mm:ss.0",
                "[mm]:ss",
                "[s]",
                "h:mm",
                "d hh:mm:ss",
                "[$-F400]h:mm:ss\\ AM/PM"
            })
    void shouldReadADurationInAnyTimeFormat(String format) throws IOException {
        assertThat(read(workbook(46083.375, 90_600.5 / 86_400, format)).usage("period,seconds"))
                .containsExactly("2026-03 90600.5");
    }

    @Test
    void shouldSuspendADurationThatHasLostItsFormat() throws IOException {
        assertThat(read(workbook(46083.375, 0.025, "General")).suspense("message"))
                .singleElement()
                .asString()
                .contains("fraction of a day");
    }

    @Test
    void shouldCountAFormulasDateFrom1904WhereTheWorkbookSaysSo() throws IOException {
        ByteArrayOutputStream changed = new ByteArrayOutputStream();
        // 2 March 2026 is day 46,083 from the usual start, and 1,462 days fewer from 1904.
        try (ZipArchiveInputStream in =
                        new ZipArchiveInputStream(new ByteArrayInputStream(workbook(44621.375, 1.0 / 24, "h:mm:ss")));
                ZipOutputStream out = new ZipOutputStream(changed)) {
            for (ZipEntry part = in.getNextEntry(); part != null; part = in.getNextEntry()) {
                out.putNextEntry(new ZipEntry(part.getName()));
                out.write(new String(in.readAllBytes(), UTF_8)
                        .replace("date1904=\"false\"", "date1904=\"true\"")
                        .replace("<v>44621", "<f>44621+0.375</f><v>44621")
                        .getBytes(UTF_8));
            }
        }

        assertThat(read(changed.toByteArray()).usage("period,seconds")).containsExactly("2026-03 3600");
    }
}
