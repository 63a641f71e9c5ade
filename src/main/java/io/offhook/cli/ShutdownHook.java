package io.offhook.cli;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.LockSupport;

/** Runs a clean-up once, whether a command ends by itself or by a signal. A stop that was asked for is a success. */
final class ShutdownHook implements AutoCloseable {
    private final Runnable cleanUp;
    private final Thread onSignal;

    ShutdownHook(Runnable cleanUp) {
        this.cleanUp = cleanUp;
        this.onSignal = new Thread(
                () -> {
                    cleanUp.run();
                    Runtime.getRuntime().halt(Main.OK);
                },
                "offhook-stop");
        Runtime.getRuntime().addShutdownHook(onSignal);
    }

    void untilStopped() throws InterruptedException {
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
