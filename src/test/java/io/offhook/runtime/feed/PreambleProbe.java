package io.offhook.runtime.feed;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;

/** Lets the fuzzer reach the TCP preamble. */
public final class PreambleProbe {
    private PreambleProbe() {}

    public static void feed(byte[] input) {
        Preamble preamble = new Preamble();
        ByteBuf bytes = Unpooled.wrappedBuffer(input);
        if (preamble.accept(bytes)
                && preamble.token().isEmpty()
                && preamble.format().isEmpty()
                && input[0] != 'F') {
            assertThat(preamble.surplus().readableBytes() + bytes.readableBytes())
                    .as("no record byte is lost")
                    .isEqualTo(input.length);
        }
    }
}
