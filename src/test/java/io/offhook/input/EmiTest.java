package io.offhook.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import io.offhook.testing.Core;
import io.offhook.testing.Networks;
import io.offhook.testing.Samples;
import org.junit.jupiter.api.Test;

class EmiTest {
    @Test
    void shouldBillATandemsTerminatingRecordToTheCarrierItNames() {
        Core core = new Core(Networks.small())
                .send("202401" + " ".repeat(204) + "\r\n" + Samples.emi() + Samples.emi(99, "2", 55, "10") + "202402"
                        + "0".repeat(204));
        assertThat(core.usage("carrier,end_office,trunk_group,direction,detail,calls,seconds"))
                .containsExactly("0333 PHX 3 terminating adequate 2 125.5");
        assertThat(core.balance()).contains(entry("read", 4L), entry("ignored", 2L));
    }

    @Test
    void shouldFindTheOfficeByItsRecordingPointAndReadATollFreeNumber() {
        Core core = new Core(Networks.small())
                .send(Samples.emi(1, "110105", 15, "3035550101", 40, "1", 104, "303002", 123, "8005550199"));
        assertThat(core.usage("end_office,direction,traffic,seconds"))
                .containsExactly("DEN originating toll-free 125.5");
    }

    @Test
    void shouldRefuseByNameWhatItCannotRead() {
        Core core = new Core(Networks.small())
                .send(Samples.emi(1, "110148") + Samples.emi(61, "0000995")
                        + Samples.emi().substring(0, 80) + "\n" + Samples.emi(30, "5205550101"));
        assertThat(core.suspense("reason,position"))
                .containsExactly("bad-record 2", "bad-record 3", "unknown-end-office 4", "unknown-layout 1");
        assertThat(core.suspense("message")).last().asString().contains("110148");
    }
}
