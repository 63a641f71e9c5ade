package io.offhook.runtime.node;

/** An append or a force failed. What was not acknowledged may or may not be on disk. */
final class JournalFailure extends NotReady {
    private static final long serialVersionUID = 1;

    JournalFailure(Throwable cause) {
        super("the journal cannot be written: " + describe(cause));
    }
}
