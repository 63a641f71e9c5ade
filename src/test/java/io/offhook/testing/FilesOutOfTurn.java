package io.offhook.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.cli.generate.Profile;
import io.offhook.cli.generate.TrafficFormat;
import io.offhook.config.Configuration;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Cuts some days of events, or a capture, into files, and sends them in any order. Some come twice, some are withdrawn and sent
 * again, and a few messages come by themselves at the end. After a recycle the books must be those of {@code mediate}.
 */
public final class FilesOutOfTurn {
    private static final int PCAP_HEADER_BYTES = 24;
    private static final int PACKET_HEADER_BYTES = 16;

    private final Random random;
    private final TrafficFormat form;
    private final byte[] whole;
    private final byte[] header;
    private final List<byte[]> records = new ArrayList<>();

    public FilesOutOfTurn(long seed, TrafficFormat form) {
        this.form = form;
        this.random = new Random(new SplittableRandom(seed).nextLong());
        Configuration configuration = network(form).read();
        this.whole = Made.of(
                        configuration,
                        form,
                        Profile.days(configuration.network(), seed, 1500, Made.MARCH.plusDays(9), 3)
                                .flawless())
                .bytes();
        boolean isText = form == TrafficFormat.EVENTS;
        this.header = Arrays.copyOf(whole, isText ? lineEnd(0) : PCAP_HEADER_BYTES);
        for (int at = header.length, end; at < whole.length; at = end) {
            end = isText
                    ? lineEnd(at)
                    : at + PACKET_HEADER_BYTES + ByteBuffer.wrap(whole).getInt(at + 8);
            records.add(Arrays.copyOfRange(whole, at, end));
        }
    }

    public static Networks network(TrafficFormat form) {
        return (form == TrafficFormat.SIP ? Networks.sip(2) : Networks.of(2))
                .with("offhook.yaml", "reorder_window_seconds: 1");
    }

    private int lineEnd(int from) {
        return IntStream.range(from, whole.length)
                        .filter(at -> whole[at] == '\n')
                        .findFirst()
                        .orElseThrow()
                + 1;
    }

    public void run(Analyst analyst) throws IOException {
        List<byte[]> strays = Stream.generate(() -> records.remove(random.nextInt(records.size())))
                .limit(random.nextInt(4))
                .toList();
        int[] cuts = IntStream.concat(
                        IntStream.of(0, records.size()), random.ints(2 + random.nextInt(3), 1, records.size()))
                .distinct()
                .sorted()
                .toArray();
        List<byte[]> files = IntStream.range(1, cuts.length)
                .mapToObj(i -> file(records.subList(cuts[i - 1], cuts[i])))
                .collect(Collectors.toList());
        Collections.shuffle(files, random);
        strays.forEach(stray -> files.add(file(List.of(stray))));

        for (int i = 0; i < files.size(); i++) {
            String load = analyst.send("file" + i, files.get(i));
            switch (random.nextInt(8)) {
                case 0 -> analyst.send("again" + i, files.get(i));
                case 1 -> analyst.recycle(List.of());
                case 2 -> {
                    analyst.withdraw(load, false);
                    files.add(i + 1 + random.nextInt(files.size() - i), files.get(i));
                }
                case 3, 4 -> analyst.pause();
                default -> {}
            }
        }
        analyst.pause();
        analyst.recycle(List.of());
        analyst.settle();

        assertThat(analyst.report("suspense", "").lines().skip(1).limit(5)).isEmpty();
        assertThat(analyst.report("usage", "").lines())
                .containsExactlyElementsOf(new Core(network(form).read())
                        .send(whole)
                        .finish()
                        .usage()
                        .lines()
                        .toList());
        Audit.checkCallsBehindLines(analyst);
    }

    private byte[] file(List<byte[]> some) {
        ByteArrayOutputStream file = new ByteArrayOutputStream();
        file.writeBytes(header);
        some.forEach(file::writeBytes);
        return file.toByteArray();
    }
}
