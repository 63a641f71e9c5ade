package io.offhook.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.offhook.input.frame.Source;
import io.offhook.testing.Core;
import io.offhook.testing.Documents;
import io.offhook.testing.Networks;
import io.offhook.testing.PushedStream;
import java.util.List;
import org.junit.jupiter.api.Test;

class DayOrderTest {
    private static final String HEADER = "end_office,trunk_group,direction,seized,answered,released\n";

    private final Core core = new Core(Networks.small());
    private final PushedStream connection = new PushedStream(
            new Source("test", "", true, 1 << 20), Networks.small().read().mappings(), core);

    private static String call(String day) {
        return "PHX,1,terminating,%1$s 09:00:00,%1$s 09:00:00,%1$s 09:01:00\n".formatted(day);
    }

    private long readAfter(String text) {
        connection.push(text.getBytes(UTF_8));
        return core.balance().get("read");
    }

    @Test
    void shouldHoldAConnectionsDoubtfulDatesUntilOneIsToday() {
        // The core's clock stands at 1 December 2026.
        assertThat(readAfter(HEADER + call("11/11/2026"))).isEqualTo(1);
        assertThat(readAfter(call("11/02/2026"))).isEqualTo(1);
        assertThat(readAfter(call("12/01/2026"))).isEqualTo(3);
        assertThat(core.usage("period,calls")).containsExactly("2026-11 2", "2026-12 1");
    }

    @Test
    void shouldReadThemMonthFirstIfTheConnectionEndsInDoubt() {
        readAfter(HEADER + call("02/05/2026"));
        connection.finish();

        assertThat(core.usage("period")).containsExactly("2026-02");
    }

    @Test
    void shouldTakeNoDoubtfulRecordFromAConnectionThatBreaks() {
        readAfter(HEADER + call("04/05/2026") + call("05/05/2026").substring(0, 60));
        assertThatThrownBy(connection::finish).hasMessageContaining("broke off");

        PushedStream reset = new PushedStream(
                new Source("test", "", true, 1 << 20), Networks.small().read().mappings(), core);
        reset.push((HEADER + call("04/05/2026")).getBytes(UTF_8));
        reset.onBroken();
        assertThatThrownBy(reset::finish).hasMessageContaining("broke off");
        assertThat(core.usage("period")).isEmpty();
    }

    @Test
    void shouldReadAllMembersOfAnArchiveThatShareAHeaderInOneOrder() {
        List<String> files = List.of(
                HEADER + call("01/09/2026"),
                HEADER + call("30/09/2026"),
                HEADER.replace("direction", "Direction") + call("11/30/2026"),
                HEADER + call("01/10/2026"));

        core.send(Documents.archive("zip", files.size(), at -> files.get(at).getBytes(UTF_8)));

        assertThat(core.usage("period,calls")).containsExactly("2026-09 2", "2026-10 1", "2026-11 1");
    }

    @Test
    void shouldSeeDayFirstDatesThatFollowOthers() {
        core.send(HEADER + call("2026-10-01").repeat(100) + HEADER + call("03/11/2026") + call("19/11/2026"));

        assertThat(core.usage("period,calls")).containsExactly("2026-10 1", "2026-11 2");
    }
}
