package io.offhook.cli.terminal;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.LockSupport;

/** Runs a clean-up once, whether a command ends by itself or by a signal. A stop that was asked for is a success. */
public final class ShutdownHook implements AutoCloseable {
    private final Runnable cleanUp;
    private final Thread onSignal;

    public ShutdownHook(Runnable cleanUp) {
        this.cleanUp = cleanUp;
        this.onSignal = new Thread(
                () -> {
                    cleanUp.run();
                    Runtime.getRuntime().halt(ExitStatus.OK);
                },
                "offhook-stop");
        Runtime.getRuntime().addShutdownHook(onSignal);
    }

    public void untilStopped() throws InterruptedException {
        new CountDownLatch(1).await();
    }

    @Override
    public void close() {
        try {
            Runtime.getRuntime().removeShutdownHook(onSignal);
        } catch (IllegalStateException alreadyStopping) {
            // The hook is cleaning up, and will end the process. Whatever failed here only followed from that.
            while (true) {
                LockSupport.park();
            }
        }
        cleanUp.run();
    }
}
