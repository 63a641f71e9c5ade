package io.offhook.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.cli.generate.TrafficFormat;
import io.offhook.config.Configuration;
import io.offhook.config.Resources;
import io.offhook.core.batch.Batch;
import io.offhook.core.batch.BatchDecoder;
import io.offhook.input.capture.HepFramer;
import io.offhook.input.chunk.Buffers;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.Format;
import io.offhook.input.chunk.Layout;
import io.offhook.input.frame.Source;
import io.offhook.input.frame.TooLarge;
import io.offhook.input.radius.AccountingRequest;
import io.offhook.input.stream.RecordStream;
import io.offhook.runtime.feed.PreambleProbe;
import io.offhook.runtime.feed.Tokens;
import io.offhook.text.Mistake;
import java.nio.ByteBuffer;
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
    SIP,
    HEP,
    RADIUS,
    /** Archives and workbooks. */
    PACKED,
    /** XML, nested JSON and blocks. */
    DOCUMENT,
    /** Any format, told from its content, through gzip and UTF-16. */
    STREAM,
    /** The first byte chooses which file of the configuration the rest is. */
    CONFIGURATION,
    HANDSHAKE;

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
    private static final Configuration SIP_NETWORK = SipCalls.network().read();
    private static final BatchDecoder SIP_BATCHER = new BatchDecoder(SIP_NETWORK);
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
                case HEP -> hep(input);
                case RADIUS -> radius(input);
                case SIP -> mediate(SIP_NETWORK, input, "pcap", andBill);
                default ->
                    mediate(NETWORK, input, Set.of(STREAM, PACKED, DOCUMENT).contains(this) ? "" : name(), andBill);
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

    private static void hep(byte[] input) {
        HepFramer framer = new HepFramer("fuzz", chunk -> decode(SIP_BATCHER, chunk), 1, () -> 0);
        framer.take(input);
        framer.finish();
    }

    /** The input is a request's attributes, which are signed here so that they are read. */
    private static void radius(byte[] input) {
        byte[] secret = {1};
        assertThat(AccountingRequest.read(input, secret)).isEmpty();
        ByteBuffer packet = ByteBuffer.allocate(20 + input.length)
                .putShort((short) 0x0401)
                .putShort((short) (20 + input.length))
                .put(20, input);
        AccountingRequest.read(
                        packet.put(4, AccountingRequest.authenticator(packet.array(), secret))
                                .array(),
                        secret)
                .ifPresent(request -> {
                    assertThat(request.response()[0]).isEqualTo((byte) 5);
                    byte[] record = request.record(Map.of());
                    for (String mapping : List.of("cisco", "kamailio")) {
                        decode(
                                SIP_BATCHER,
                                new Chunk(
                                        "fuzz",
                                        new Layout(Format.MAPPED, ',', false, "", mapping),
                                        1,
                                        Core.START_MS,
                                        record,
                                        record.length));
                    }
                });
    }

    private static void decode(BatchDecoder decoder, Chunk chunk) {
        decoder.decode(chunk, BATCH);
        Buffers.release(chunk.bytes());
    }

    private static void mediate(Configuration network, byte[] input, String format, boolean andBill) {
        RecordStream.read(
                new Source("fuzz", format, true, 64 << 20),
                network.mappings(),
                chunk -> decode(network.equals(NETWORK) ? BATCHER : SIP_BATCHER, chunk),
                input);
        if (andBill) {
            bill(network, input, format);
        }
    }

    private static void bill(Configuration network, byte[] input, String format) {
        Core core = new Core(network).send(input, format, Integer.MAX_VALUE).finish();
        Map<String, Long> balance = core.balance();
        assertThat(balance.values().stream().mapToLong(Long::longValue).sum()).isEqualTo(2 * balance.get("read"));
        assertThat(balance.get("pending")).isZero();
        core.suspense();
        core.charges();
        String usage = core.recycle().usage();
        assertThat(new Core(network)
                        .send(input, format, 1 + input.length / 3)
                        .finish()
                        .recycle()
                        .usage())
                .isEqualTo(usage);
    }

    private static SipCalls sipCall() {
        return SipCalls.of(">INVITE/1/@0 <407/1/x@0.1 >INVITE/2/@0.2 <180/2/b@1 >CANCEL/2/@5 <200/2/b@5 >BYE/3/b@65")
                .replacing("0102@", "0102;rn=+15205550100;cic=0288;tgrp=1@");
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
            case SIP -> List.of(sipCall().udp(), sipCall().tcp(1));
            case HEP -> sipCall().hep();
            case RADIUS ->
                List.of(Samples.hex("280600000002 2c0361 370669a5b400 1a0e00000009 1a08616e73776572 210378"));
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
