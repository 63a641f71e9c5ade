package io.offhook.cli.terminal;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;

/** Tells a reader that has had enough, as {@code head} has, from a write that failed. */
public final class StandardOutput extends FileOutputStream {
    public static final class ClosedPipe extends IOException {
        private static final long serialVersionUID = 1;
    }

    public StandardOutput() {
        super(FileDescriptor.out);
    }

    @Override
    public void write(int one) throws IOException {
        write(new byte[] {(byte) one}, 0, 1);
    }

    @Override
    public void write(byte[] bytes) throws IOException {
        write(bytes, 0, bytes.length);
    }

    @Override
    public void write(byte[] bytes, int from, int length) throws IOException {
        try {
            super.write(bytes, from, length);
        } catch (IOException failed) {
            throw "Broken pipe".equals(failed.getMessage()) ? new ClosedPipe() : failed;
        }
    }
}
