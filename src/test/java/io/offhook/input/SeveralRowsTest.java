package io.offhook.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import io.offhook.testing.Core;
import io.offhook.testing.Networks;
import io.offhook.testing.Samples;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Switches that write several rows for one call. */
class SeveralRowsTest {
    private static final String PAIRS = """
        one_call: by-id
        fields:
          id: {column: callid}
          end_office: {value: DEN}
          trunk_group: {value: 1}
          direction: {value: terminating}
          calling: {column: src}
          called: {column: dst}
          answered: {when: {column: method, is: INVITE}, column: time}
          seized: {when: {column: method, is: INVITE}, column: time}
          released: {when: {column: method, is: BYE}, column: time}
        """;
    private static final String HEADER = "method,callid,time,src,dst\n";
    private static final String INVITE = "INVITE,a,2026-03-02 09:00:00,2125550102,3035550101\n";
    private static final String BYE = "BYE,a,2026-03-02 09:05:00,,\n";

    private static String bridged(String party, String start, String answer, String end, int seconds) {
        return "\"\",\"2125550102\",\"3035550101\",\"in\",\"\",\"SIP/ixc-0000001a\",\"SIP/%s\",\"Dial\",\"\",\"2026-03-02 %s\",\"2026-03-02 %s\",\"2026-03-02 %s\",%d,%d,\"ANSWERED\",\"DOCUMENTATION\"\n"
                .formatted(party, start, answer, end, seconds, seconds);
    }

    @Test
    void shouldBillATrunkChannelOnceInWhateverOrderAndFilesItsRowsCome() {
        List<String> rows = new ArrayList<>(List.of(
                bridged("1", "09:00:00", "09:00:00", "09:05:00", 300),
                bridged("2", "09:01:00", "09:01:00", "09:05:00", 240),
                bridged("3", "09:02:00", "09:02:00", "09:06:00", 240)));
        Random random = new Random(1);
        for (int round = 0; round < 12; round++) {
            Collections.shuffle(rows, random);
            Core core = new Core(Networks.small().with("mappings/asterisk.yaml", Samples.ASTERISK_MAPPING));
            rows.forEach(row -> core.send(row).restart());
            core.send(String.join("", rows));
            assertThat(core.usage("calls,seconds")).containsExactly("1 360");
            assertThat(core.balance()).contains(entry("mediated", 3L), entry("duplicate", 3L));
        }
    }

    @Test
    void shouldJoinAnInviteRowAndItsByeInEitherOrder() {
        for (List<String> rows : List.of(List.of(INVITE, BYE), List.of(BYE, INVITE))) {
            Core core = pairs().send(HEADER + rows.get(0));
            assertThat(core.balance()).contains(entry("pending", 1L));
            assertThat(core.send(HEADER + rows.get(1)).usage("calls,seconds")).containsExactly("1 300");
            assertThat(core.balance()).contains(entry("pending", 0L), entry("mediated", 2L));
        }
    }

    @Test
    void shouldSuspendARowWhosePartnerNeverComesAndBillItWhenItDoes() {
        Core core = pairs().send(HEADER + INVITE).jump(Duration.ofHours(73)).tick(1);
        assertThat(core.suspense("reason")).containsExactly("no-release");
        assertThat(core.send(HEADER + BYE).usage("calls,seconds")).containsExactly("1 300");
        assertThat(core.suspense()).isEmpty();
    }

    private static Core pairs() {
        return new Core(Networks.small().with("mappings/pairs.yaml", PAIRS));
    }
}
