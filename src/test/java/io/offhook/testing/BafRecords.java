package io.offhook.testing;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Builds a BAF record field by field, in the order of the layout and with no offsets. By default it is an answered
 * originating call at PHX on trunk group 1, of 100.0 s with the carrier and 90.5 s of talk.
 */
public final class BafRecords {
    private final Map<String, String> fields = new LinkedHashMap<>();
    private int structure = 625;
    private String modules = "";
    private String flag = "AA";

    public BafRecords() {
        String[] layout = """
                callType 110 sensorType 036 sensorId 0602001 officeType 036 officeId 0602001 date 60302 timing 00000 study 0000000
                answer 0 observed 0 operator 0 feature 000 callingNpa 602 calling 5550101 dialedNpa 800 dialed 5550199
                overseas 0 calledNpa 00212 called 5550102 connect 0900095 elapsed 000001305
                carrier 02881 carrierDate 60302 carrierConnect 0900000 carrierElapsed 000001400 status 010 trunkGroup 30001 routing 0 dialing 1 ani 3
                rao 000 lata 666""".split("\\s+");
        for (int i = 0; i < layout.length; i += 2) {
            fields.put(layout[i], layout[i + 1]);
        }
    }

    public BafRecords structure(int code) {
        structure = code;
        return this;
    }

    /** Takes pairs of a field's name and its digits. */
    public BafRecords with(String... changes) {
        for (int i = 0; i < changes.length; i += 2) {
            assertThat(changes[i + 1]).hasSameSizeAs(fields.put(changes[i], changes[i + 1]));
        }
        return this;
    }

    public BafRecords modules(String... hexFields) {
        modules = String.join("", hexFields) + "000C";
        return this;
    }

    public BafRecords faulty() {
        flag = "AB";
        return this;
    }

    public byte[] bytes() {
        String absent = switch (structure) {
            case 653 -> "callingNpa|calling|dialed.*|dialing|ani|rao|lata";
            case 360 -> "";
            case 364 -> "carrier.*|status|trunkGroup|routing|dialing|ani";
            default -> "dialed.*|rao|lata";
        };
        String body = fields.entrySet().stream()
                .filter(field -> !field.getKey().matches(absent))
                .map(field -> field.getValue() + (field.getValue().startsWith("F") ? "F" : "C"))
                .collect(joining());
        return record(flag + (modules.isEmpty() ? "0" : "4") + "%04dC".formatted(structure) + body + modules);
    }

    /** Start and end records around the calls, in one block with filler behind. */
    public static byte[] dirpFile(int sequence, int claimedCount, byte[]... records) {
        String head = "092C036C0602001C036C0602001C60302C0900000C00001C007C%03dC".formatted(sequence);
        byte[] block = Samples.join(
                record("AA09013C" + head),
                Samples.join(records),
                record("AA09014C" + head + "%07dC00001C".formatted(claimedCount)));
        return Samples.join(Samples.hex("%04x0000".formatted(block.length + 4)), block, Samples.hex("AA".repeat(37)));
    }

    private static byte[] record(String hex) {
        return Samples.hex("%04x0000".formatted(hex.length() / 2 + 4) + hex);
    }
}
