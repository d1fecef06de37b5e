package org.quadrat.core.internal.matrix;

import java.util.Objects;
import java.util.function.IntSupplier;
import org.bytedeco.javacpp.Loader;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.openblas.global.openblas;
import org.bytedeco.openblas.presets.openblas_nolapack;

/**
 * OpenBLAS's number of threads, which is one setting for the whole process and so belongs to the host program. It is 1
 * while any of Quadrat's calls is running, and the last call to finish puts the host's number back.
 *
 * <p>The bindings' own {@code blas_get_num_threads} only repeats what was last set through them, and knows nothing of
 * the default or the environment. The native functions are therefore called by their addresses.
 */
final class BlasThreads {
    /** A native function from int to int. One that takes no argument can be called through it, and ignores the int. */
    private static final class Getter extends openblas_nolapack.MklSetNumThreadsLocal {}

    private static final class Setter extends openblas_nolapack.SetNumThreads {}

    private final Getter getter;
    private final Setter setter;
    private int callsRunning;
    private int hostThreads;

    /** Loads OpenBLAS, and throws if it or one of the two functions is missing. */
    BlasThreads() {
        Loader.load(openblas.class);
        getter = new Getter();
        getter.put(address("openblas_get_num_threads"));
        setter = new Setter();
        setter.put(address("openblas_set_num_threads"));
    }

    private static Pointer address(String function) {
        return Objects.requireNonNull(Loader.addressof(function), function);
    }

    /** The number of threads that OpenBLAS would use now. */
    int count() {
        return getter.call(0);
    }

    int getOnOneThread(IntSupplier call) {
        enter();
        try {
            return call.getAsInt();
        } finally {
            leave();
        }
    }

    void runOnOneThread(Runnable call) {
        enter();
        try {
            call.run();
        } finally {
            leave();
        }
    }

    private synchronized void enter() {
        int current = count();
        // While calls are running, any number but 1 is a new choice of the host's.
        if (callsRunning++ == 0 || current != 1) {
            hostThreads = current;
            setter.call(1);
        }
    }

    private synchronized void leave() {
        if (--callsRunning == 0 && count() == 1) {
            setter.call(hostThreads);
        }
    }
}
