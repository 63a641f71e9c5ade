package io.offhook.upgrade;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.offhook.core.assembly.circuit.OfficeCalls;
import io.offhook.core.period.DaySet;
import io.offhook.core.state.Generation;
import io.offhook.core.state.KeyKind;
import io.offhook.core.state.SharedState;
import io.offhook.core.suspense.Balance;
import io.offhook.core.suspense.Load;
import io.offhook.core.suspense.Suspended;
import io.offhook.core.tap.SidesHeard;
import io.offhook.input.chunk.LoadDay;
import io.offhook.input.record.CallRecord;
import io.offhook.model.call.Times;
import io.offhook.model.tariff.Element;
import io.offhook.store.Packer;
import io.offhook.store.Store;
import io.offhook.store.Unpacker;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** Writes the stored values of formats 1 to 4 again, in today's layouts. Those of a kind that is not named here stay as they are. */
final class OldValues {
    /** Format 1 kept no loads, so one load stands for all that it counted, until {@link Rereading} lists them. */
    static final LoadDay UNLISTED = new LoadDay(0, 0);

    static final String LONG_CALL = "long-call/";

    /** How many days from its own a record could bear on a bill, where a load noted no more than its first and last day. */
    private static final int REACH_DAYS = 6;

    /** A record of format 1 is taken to be dated no later than this after the day that it came. */
    private static final int DAYS_AHEAD = 10;

    private static final ObjectMapper JSON = JsonMapper.builder()
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
            .build();

    /** A long call's keys, and those of whole rows, end otherwise. */
    private static final Pattern JOINED_CALLS = Pattern.compile(".*/[0-9a-f]{32}");

    // The marks of a joined call. Before format 4, one that ended without a hang-up had no mark for its refusal.
    private static final int ENDED = 2;
    private static final int HUNG_UP = 16;
    private static final int REFUSED = 512;

    private final Store store;

    /** By the key of each end office's open calls, how many are on each trunk group. */
    private final Map<String, Map<String, Long>> openCalls = new HashMap<>();

    OldValues(Store store) {
        this.store = store;
    }

    /** An end office's circuits must come before its open calls, as they do in the order of keys. */
    void convert(String key, byte[] value) {
        String bare = Generation.bare(key).replaceFirst("^put/", "");
        String start = key.substring(0, key.length() - bare.length());
        Unpacker in = new Unpacker(value);
        switch (KeyKind.step(bare, 0)) {
            case "first-edition", "second-edition", "receipt" -> store.delete(key);
            case "suspense", "unended", "preferred" ->
                store.put(key, OldRecords.suspended(in).toBytes());
            case "written-off" ->
                store.put(key, new Suspended.WrittenOff(OldRecords.suspended(in), in.text(), in.number()).toBytes());
            case "balance" -> balance(key, value);
            case "load" -> store.put(key, load(in));
            case "circuit" -> circuit(start, bare, OldCircuit.read(value));
            case "open-calls" -> store.put(key, officeCalls(in, openCalls.getOrDefault(key, Map.of())));
            case "seizure" -> {
                if (JOINED_CALLS.matcher(bare).matches()) {
                    store.put(key, joinedCalls(in));
                }
            }
            case "bill", "void-bill" -> store.put(key, withUnits(value));
            default -> {}
        }
    }

    /** Format 1 had no count of withdrawn records. */
    private void balance(String key, byte[] value) {
        Unpacker in = new Unpacker(value);
        copyNumbers(in, new Packer(), 3);
        in.list(Unpacker::number);
        in.list(Unpacker::number);
        if (!in.hasMore()) {
            byte[] whole = new Packer().raw(value, 0, value.length).number(0).toBytes();
            store.put(key, whole);
            Balance counted = new Balance();
            counted.add(whole);
            int today = (int) (SharedState.read(store).clockMs() / Times.DAY_MS);
            store.put(Load.prefix(UNLISTED) + KeyKind.step(key, 1), unlisted(counted, today));
        }
    }

    /**
     * The load of records that are in no other. It claims a byte for each, which no journal will show, so a correction of the days
     * that they may bear on is refused.
     *
     * @param cameByDay the last day on which any of them came
     */
    static byte[] unlisted(Balance balance, int cameByDay) {
        Packer out = new Packer()
                .bytes(balance.toBytes())
                .text("(before loads were counted)")
                .text("")
                .text("");
        out.number(0).number(0).number(balance.read()).number(Integer.MAX_VALUE).number(Integer.MIN_VALUE);
        return withReach(out.repeat((byte) 0, 5), DaySet.of(0, cameByDay + DAYS_AHEAD));
    }

    private static byte[] load(Unpacker in) {
        Packer out =
                new Packer().bytes(in.bytes()).text(in.text()).text(in.text()).text(in.text());
        copyNumbers(in, out, 3);
        int firstDay = in.integer();
        int lastDay = in.integer();
        copyNumbers(in, out.number(firstDay).number(lastDay), 5);
        if (!in.hasMore()) {
            return withReach(
                    out, firstDay > lastDay ? DaySet.NONE : DaySet.of(firstDay - REACH_DAYS, lastDay + REACH_DAYS));
        }
        return withReach(
                out,
                DaySet.union(in
                        .list(each -> {
                            DaySet days = DaySet.of(each.integer(), each.integer());
                            copyNumbers(each, new Packer(), 2);
                            return days;
                        })
                        .stream()));
    }

    /** Ends a load with the days that it bears on. {@link Rereading} finds its entries, and its counts by day. */
    private static byte[] withReach(Packer load, DaySet days) {
        return days.pack(load).number(0).number(0).number(0).toBytes();
    }

    /** Before format 3 a bill had only the usual elements, and named no unit. */
    private static byte[] withUnits(byte[] stored) {
        try {
            JsonNode bill = JSON.readTree(stored);
            List<JsonNode> lacking = bill.findParents("authority").stream()
                    .filter(priced -> !priced.has("unit"))
                    .toList();
            for (JsonNode priced : lacking) {
                Element.Unit unit = Element.usual(priced.path("element").asText())
                        .map(Element::unit)
                        .orElse(Element.Unit.MINUTE);
                ((ObjectNode) priced)
                        .put("scaled", unit == Element.Unit.MINUTE_MILE)
                        .set("unit", JSON.valueToTree(unit));
            }
            return lacking.isEmpty() ? stored : JSON.writeValueAsBytes(bill);
        } catch (IOException damaged) {
            throw new UncheckedIOException(damaged);
        }
    }

    private void circuit(String generation, String bare, OldCircuit circuit) {
        store.put(generation + bare, circuit.toBytes());
        if (circuit.hasOpenCall()) {
            openCalls
                    .computeIfAbsent(generation + OfficeCalls.KEY + KeyKind.step(bare, 1), any -> new TreeMap<>())
                    .merge(Store.name(KeyKind.step(bare, 2)), 1L, Long::sum);
        }
    }

    /** Format 1 had no sides heard, and only format 3 began to count open calls by trunk group. */
    private static byte[] officeCalls(Unpacker in, Map<String, Long> openByTrunk) {
        Packer out = copyNumbers(in, new Packer(), 6);
        int trunks = in.hasMore() ? in.integer() : 0;
        out.number(trunks);
        for (int i = 0; i < trunks; i++) {
            out.text(in.text());
            SidesHeard sides = new SidesHeard();
            sides.unpack(in);
            sides.pack(out);
        }
        return out.list(
                        openByTrunk.entrySet(),
                        (trunk, each) -> each.text(trunk.getKey()).number(trunk.getValue()))
                .toBytes();
    }

    private static byte[] joinedCalls(Unpacker in) {
        int calls = in.integer();
        Packer out = new Packer().number(calls);
        for (int call = 0; call < calls; call++) {
            copyCall(in, out);
            int marks = in.integer();
            int postings = in.integer();
            out.number((marks & (ENDED | HUNG_UP)) == ENDED ? marks | REFUSED : marks)
                    .number(postings);
            for (int posting = 0; posting < postings; posting++) {
                copyCall(in, out);
                copyNumbers(in, out, 2).text(in.text()).text(in.text());
            }
            out.texts(in.list(Unpacker::text));
        }
        return out.toBytes();
    }

    private static void copyCall(Unpacker in, Packer out) {
        out.text(in.text());
        CallRecord.unpack(in).pack(out);
    }

    private static Packer copyNumbers(Unpacker in, Packer out, int count) {
        for (int i = 0; i < count; i++) {
            out.number(in.number());
        }
        return out;
    }
}
