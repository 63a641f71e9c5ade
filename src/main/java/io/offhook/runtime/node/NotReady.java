package io.offhook.runtime.node;

import io.offhook.input.frame.TooLarge;
import io.offhook.runtime.disk.Damage;
import io.offhook.text.Mistake;
import java.io.UncheckedIOException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;

/** The host cannot take or show records now. The message says why. */
public class NotReady extends RuntimeException {
    private static final long serialVersionUID = 1;

    public NotReady(String why) {
        super(why);
    }

    /** The cause inside a future's wrapper. */
    public static Throwable unwrap(Throwable failure) {
        boolean wrapper = failure instanceof CompletionException
                || failure instanceof ExecutionException
                || failure instanceof UncheckedIOException;
        return wrapper && failure.getCause() != null ? unwrap(failure.getCause()) : failure;
    }

    public static String describe(Throwable failure) {
        Throwable cause = unwrap(failure);
        return (cause instanceof NotReady
                                || cause instanceof Mistake
                                || cause instanceof TooLarge
                                || cause instanceof Damage)
                        && cause.getMessage() != null
                ? cause.getMessage()
                : cause.toString();
    }
}
