package io.offhook.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.cli.generate.TrafficFormat;
import io.offhook.config.Configuration;
import io.offhook.config.Resources;
import io.offhook.core.shard.Batch;
import io.offhook.core.shard.BatchDecoder;
import io.offhook.input.RecordStream;
import io.offhook.input.Source;
import io.offhook.input.TooLarge;
import io.offhook.input.record.Buffers;
import io.offhook.runtime.feed.PreambleProbe;
import io.offhook.runtime.feed.Tokens;
import io.offhook.text.Mistake;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Every parser of outside input, as a fuzz target. Any input must give records or a {@link Mistake}; records must add
 * up in the balance, and be the same however the bytes are cut into reads.
 */
public enum Parsers {
    CSV,
    JSONL,
    PCAP,
    BAF,
    EMI,
    ASTERISK,
    /** Archives and workbooks. */
    PACKED,
    /** XML, nested JSON and blocks. */
    DOCUMENT,
    /** Any format, told from its content, through gzip and UTF-16. */
    STREAM,
    /** The first byte chooses which file of the configuration the rest is. */
    CONFIGURATION,
    HANDSHAKE;

    public static final Path FINDINGS = Path.of("src/test/resources/fuzz-findings");

    private static final List<String> FILES = List.of(
            "end-offices.csv",
            "trunk-groups.csv",
            "factors.csv",
            "accounts.csv",
            "npa_report.csv",
            "offhook.yaml",
            "tariffs/own.yaml",
            "tariffs/toll.yaml",
            "mappings/asterisk.yaml");
    private static final Configuration NETWORK = Documents.mapped(network()).read();

    private static final BatchDecoder BATCHER = new BatchDecoder(NETWORK);
    private static final Batch BATCH = new Batch();

    private static Networks network() {
        return Networks.small()
                .with(
                        "factors.csv",
                        "factor,percent,received,carrier\npiu-reported,70%,1/15/2026,288\npvu-company,10,2025-01-10,\n")
                .with("accounts.csv", "billing_number,account,tariff,plan\n(602) 555-0101,A,zayo-ok-toll,1\n")
                .with("npa_report.csv", "File Date,11/26/2025\nNPA_ID,USE,LOCATION,COUNTRY\n602,G,AZ,US\n212,G,NY,US\n")
                .with("offhook.yaml", "bill_day: 1\ncompany: Example\n")
                .with("tariffs/own.yaml", Resources.read("built-in/tariffs/zayo-co.yaml"))
                .with("tariffs/toll.yaml", Resources.read("built-in/tariffs/zayo-ok-toll.yaml"))
                .with("mappings/asterisk.yaml", Samples.ASTERISK_MAPPING);
    }

    public void parse(byte[] input, boolean andBill) {
        try {
            switch (this) {
                case CONFIGURATION -> configure(input, andBill);
                case HANDSHAKE -> handshake(input);
                default -> mediate(input, Set.of(STREAM, PACKED, DOCUMENT).contains(this) ? "" : name(), andBill);
            }
        } catch (Mistake | TooLarge refused) {
            assertThat(refused.getMessage()).isNotBlank();
        }
    }

    private static void configure(byte[] input, boolean andBill) {
        if (input.length > 0) {
            Configuration configuration = network()
                    .with(FILES.get((input[0] & 0xFF) % FILES.size()), Arrays.copyOfRange(input, 1, input.length))
                    .read();
            if (andBill) {
                new Core(configuration)
                        .send(Samples.CALLS)
                        .send(Samples.ASTERISK)
                        .charges();
            }
        }
    }

    private static void handshake(byte[] input) {
        PreambleProbe.feed(input);
        Tokens.read("tokens", new String(input, UTF_8));
    }

    private static void mediate(byte[] input, String format, boolean andBill) {
        RecordStream stream =
                new RecordStream(new Source("fuzz", format, true, 64 << 20), NETWORK.mappings(), chunk -> {
                    BATCHER.decode(chunk, BATCH);
                    Buffers.release(chunk.bytes());
                });
        stream.accept(ByteBuffer.wrap(input));
        stream.finish();
        if (andBill) {
            bill(input, format);
        }
    }

    private static void bill(byte[] input, String format) {
        Core core = new Core(NETWORK).send(input, format, Integer.MAX_VALUE).finish();
        Map<String, Long> balance = core.balance();
        assertThat(balance.values().stream().mapToLong(Long::longValue).sum()).isEqualTo(2 * balance.get("read"));
        assertThat(balance.get("pending")).isZero();
        core.suspense();
        core.charges();
        String usage = core.recycle().usage();
        assertThat(new Core(NETWORK)
                        .send(input, format, 1 + input.length / 3)
                        .finish()
                        .recycle()
                        .usage())
                .isEqualTo(usage);
    }

    public List<byte[]> seeds() {
        return switch (this) {
            case CSV ->
                List.of(
                        Samples.CALLS.getBytes(UTF_8),
                        Made.of(NETWORK, TrafficFormat.EVENTS, 1, 3).bytes(),
                        Samples.CALLS
                                .replace(",", "\";\"")
                                .replace("\n", "\"\r\n\"")
                                .getBytes(UTF_8));
            case JSONL ->
                List.of(
                        Made.of(NETWORK, TrafficFormat.JSONL, 1, 3).bytes(),
                        Made.of(NETWORK, TrafficFormat.EVENTS_JSONL, 1, 2).bytes());
            case PCAP ->
                Arrays.stream(Captures.Framing.values())
                        .flatMap(framing -> Stream.of(
                                Captures.oneCall(framing).pcap(),
                                Captures.oneCall(framing).pcapng()))
                        .toList();
            case BAF ->
                List.of(
                        BafRecords.dirpFile(
                                7,
                                2,
                                new BafRecords()
                                        .modules("306C", "024C", "104C", "200010007C")
                                        .bytes(),
                                new BafRecords().structure(360).bytes()),
                        new BafRecords().structure(653).bytes());
            case EMI -> List.of(Samples.emi().getBytes(UTF_8));
            case PACKED -> Documents.packed();
            case DOCUMENT ->
                Stream.of(Documents.XML, Documents.JSON, Documents.BLOCKS)
                        .map(text -> text.getBytes(UTF_8))
                        .toList();
            case ASTERISK -> List.of(Samples.ASTERISK.getBytes(UTF_8));
            case STREAM ->
                Stream.concat(
                                Stream.of(
                                        Samples.gzip(Samples.CALLS.getBytes(UTF_8)),
                                        Samples.CALLS.getBytes(java.nio.charset.StandardCharsets.UTF_16)),
                                Stream.of(CSV, JSONL, PCAP, BAF, EMI, ASTERISK)
                                        .map(parser -> parser.seeds().get(0)))
                        .toList();
            case CONFIGURATION ->
                IntStream.range(0, FILES.size())
                        .mapToObj(i -> ((char) i + network().text(FILES.get(i))).getBytes(UTF_8))
                        .toList();
            case HANDSHAKE ->
                List.of(
                        "TOKEN abcdefghijklmnop\nFORMAT csv\nid".getBytes(UTF_8),
                        "send aaaaaaaaaaaaaaaa\nread bbbbbbbbbbbbbbbb\nadmin cccccccccccccccc\n".getBytes(UTF_8));
        };
    }
}
