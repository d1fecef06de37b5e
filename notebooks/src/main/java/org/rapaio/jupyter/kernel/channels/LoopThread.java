package org.rapaio.jupyter.kernel.channels;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.NullMarked;

/**
 * Stands in for the kernel's class of this name. In version 3.0.1 a thread can end before it is told to run, and the
 * kernel then never answers: one start in five, on two cores. Remove this once the kernel is mended.
 */
@NullMarked
public final class LoopThread extends Thread {
    private final CountDownLatch stopped = new CountDownLatch(1);
    private final long pauseMillis;
    private final Runnable step;

    public LoopThread(String name, long pauseMillis, Runnable step) {
        super(name);
        this.pauseMillis = pauseMillis;
        this.step = step;
    }

    @Override
    public void run() {
        try {
            do {
                step.run();
            } while (!stopped.await(pauseMillis, TimeUnit.MILLISECONDS));
        } catch (InterruptedException asked) {
            interrupt();
        }
    }

    public void shutdown() {
        stopped.countDown();
    }
}
