package io.offhook.runtime.feed;

/** Breaks off the reading of a stream, from wherever it is, although nothing is wrong with its content. */
final class Stopped extends RuntimeException {
    private static final long serialVersionUID = 1;

    Stopped() {
        super("the stream was not read to its end");
    }
}
