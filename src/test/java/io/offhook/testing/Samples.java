package io.offhook.testing;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;

/** Small made-up inputs for {@link Networks#small}. */
public final class Samples {
    public static final String HEADER = "end_office,trunk_group,direction,calling,called,seized,answered,released\n";

    /** 60 s originating to New York, then 90.5 s terminating from there. */
    public static final String CALLS = HEADER + """
            PHX,1,originating,6025550101,2125550102,2026-03-02T09:00:00,2026-03-02T09:00:10,2026-03-02T09:01:00
            PHX,1,terminating,2125550102,6025550101,2026-03-02T17:00:00Z,2026-03-02T17:00:05Z,2026-03-02T17:01:35.500Z
            """;

    public static final String ASTERISK_MAPPING = """
            extends: asterisk
            fields:
              end_office: {value: DEN}
              trunk_group: {value: 1}
              direction: {value: terminating}
            """;

    /** One answered call of 42 billed seconds, and one that was not answered. */
    public static final String ASTERISK = """
            "","2125550102","3035550101","in","\"\"A, B\"\" <2125550102>","SIP/ixc-01","SIP/1-02","Dial","SIP/1,20","2026-03-02 09:00:00","2026-03-02 09:00:05","2026-03-02 09:00:48",48,42,"ANSWERED","DOCUMENTATION"
            "","2125550102","3035550101","in","","SIP/ixc-03","","Dial","SIP/1,20","2026-03-02 09:10:00",,"2026-03-02 09:10:20",20,0,"NO ANSWER","DOCUMENTATION"
            """;

    private Samples() {}

    /** A call of some seconds, answered as it is seized, at ten in the morning. */
    public static String call(
            String office, int group, String direction, String calling, String called, String day, double seconds) {
        LocalDateTime start = LocalDate.parse(day).atTime(10, 0, 1);
        return String.join(
                        ",",
                        office,
                        Integer.toString(group),
                        direction,
                        calling,
                        called,
                        start.toString(),
                        start.toString(),
                        start.plusNanos(Math.round(seconds * 1000) * 1_000_000).toString())
                + "\n";
    }

    /**
     * An EMI record of 2 minutes 5.5 seconds from carrier 0333, terminating at PHX on trunk group 3.
     *
     * @param changes pairs of a first column and the text to put there
     */
    public static String emi(Object... changes) {
        StringBuilder record = new StringBuilder("0".repeat(210));
        Object[] fields = Stream.concat(
                        Stream.of(
                                1,
                                "110120260302",
                                13,
                                "102125550102",
                                28,
                                "106025550101",
                                40,
                                "20003",
                                46,
                                "0333",
                                55,
                                "0930000002055",
                                104,
                                "999999"),
                        Stream.of(changes))
                .toArray();
        for (int i = 0; i < fields.length; i += 2) {
            int from = (Integer) fields[i] - 1;
            record.replace(from, from + fields[i + 1].toString().length(), fields[i + 1].toString());
        }
        return record + "\n";
    }

    public static byte[] gzip(byte[] plain) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (GZIPOutputStream out = new GZIPOutputStream(bytes)) {
            out.write(plain);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return bytes.toByteArray();
    }

    public static byte[] join(byte[]... parts) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        Arrays.stream(parts).forEach(bytes::writeBytes);
        return bytes.toByteArray();
    }

    public static byte[] hex(String digits) {
        return HexFormat.of().parseHex(digits.replace(" ", ""));
    }
}
