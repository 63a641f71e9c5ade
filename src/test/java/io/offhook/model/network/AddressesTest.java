package io.offhook.model.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AddressesTest {
    @ParameterizedTest
    @CsvSource({
        "192.0.2.1, 192.0.2.1, true",
        "192.0.2.1, 192.0.2.2, false",
        "192.0.2.1:5061, 192.0.2.1, false",
        "192.0.2.0/25, 192.0.2.127, true",
        "192.0.2.0/25, 192.0.2.128, false",
        "[2001:db8::1]:5060, 2001:db8:0:0:0:0:0:1, true",
        "2001:db8::/32, 2001:db8:ffff::1%2, true",
        "2001:db8::/32, 2001:db9::1, false"
    })
    void shouldTellWhetherTheyNameASender(String addresses, String sender, boolean named) {
        assertThat(Addresses.parse(addresses).fit(Endpoint.parse(sender, 5060)) != Addresses.NO_FIT)
                .isEqualTo(named);
    }

    @ParameterizedTest
    @ValueSource(strings = {"localhost", "cafe", "192.0.2", "192.0.2.256", "7", "2001:db8::g"})
    void shouldRefuseWhatIsNoAddress(String typed) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Addresses.parse(typed))
                .withMessageContaining("write an address");
    }
}
