package io.offhook.input.document;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;

/** Keeps the start of a stream as it passes, for drafting a mapping if none fits. It leaves the stream open. */
final class SampledInput extends InputStream {
    private static final int BYTES_OF_A_SAMPLE = 1 << 18;

    private final InputStream in;
    private final ByteArrayOutputStream start = new ByteArrayOutputStream();

    SampledInput(InputStream in) {
        this.in = in;
    }

    @Override
    public int read() throws IOException {
        byte[] one = readNBytes(1);
        return one.length == 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] into, int from, int length) throws IOException {
        int count = in.read(into, from, length);
        if (count > 0 && start.size() < BYTES_OF_A_SAMPLE) {
            start.write(into, from, Math.min(count, BYTES_OF_A_SAMPLE - start.size()));
        }
        return count;
    }

    /** Reads on to the end of the sample, so no parser can go on afterwards. */
    byte[] finishSample() throws IOException {
        start.writeBytes(in.readNBytes(BYTES_OF_A_SAMPLE - start.size()));
        return start.toByteArray();
    }
}
