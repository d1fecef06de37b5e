package org.quadrat.core.work;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;

/** How many threads do the work, and who hears of its progress. Neither changes a result. */
public final class Execution implements Scheduler {
    private static final ExecutorService HELPERS = Executors.newCachedThreadPool(task -> {
        Thread thread = new Thread(task, "quadrat-worker");
        thread.setDaemon(true);
        return thread;
    });

    /** Work started from inside a parallel piece stays on that piece's thread, and is silent. */
    private static final ThreadLocal<Boolean> INSIDE_PIECE = ThreadLocal.withInitial(() -> false);

    private final int threads;
    private final Progress progress;

    private Execution(int threads, Progress progress) {
        this.threads = threads;
        this.progress = progress;
    }

    /** Every processor, and no progress reports. */
    public static Execution standard() {
        return new Execution(Runtime.getRuntime().availableProcessors(), Progress.NONE);
    }

    public Execution withThreads(int count) {
        return new Execution(Require.atLeast(1, count, "The number of threads"), progress);
    }

    public Execution withProgress(Progress listener) {
        return new Execution(threads, listener);
    }

    /** The same threads without progress reports, for the inner parts of a step that reports its own. */
    @Internal
    public Execution silent() {
        return withProgress(Progress.NONE);
    }

    public int threads() {
        return threads;
    }

    @Internal
    public Progress progress() {
        return INSIDE_PIECE.get() ? Progress.NONE : progress;
    }

    /** Work on the indices from {@code start} up to, but without, {@code end}. */
    @FunctionalInterface
    @Internal
    public interface Block<T> {
        T apply(int start, int end);
    }

    /** Like {@link Block}, for work that fills its own part of a shared array. */
    @FunctionalInterface
    @Internal
    public interface BlockAction {
        void run(int start, int end);
    }

    /** The results of pieces 0 to {@code pieces - 1}, in order. If some fail, the first one's failure is thrown. */
    public <T> List<T> map(String step, int pieces, IntFunction<T> piece) {
        Job<T> job = new Job<>(step, pieces, piece, progress());
        int workers = INSIDE_PIECE.get() ? 1 : Math.min(threads, pieces);
        List<CompletableFuture<Void>> helpers = new ArrayList<>();
        for (int i = 1; i < workers; i++) {
            helpers.add(CompletableFuture.runAsync(job::work, HELPERS));
        }
        job.work();
        helpers.forEach(CompletableFuture::join);
        return job.results();
    }

    @Override
    public List<double[]> compute(String step, Pieces pieces, int[] indices) {
        return map(step, indices.length, k -> pieces.compute(indices[k]));
    }

    /** Cuts {@code count} indices into blocks of {@code blockSize}, and gives each block's result in order. */
    @Internal
    public <T> List<T> mapBlocks(String step, int count, int blockSize, Block<T> block) {
        int blocks = (int) (((long) count + blockSize - 1) / blockSize);
        return map(step, blocks, b -> block.apply(b * blockSize, (int) Math.min(count, (b + 1L) * blockSize)));
    }

    @Internal
    public void forEachBlock(String step, int count, int blockSize, BlockAction action) {
        mapBlocks(step, count, blockSize, (start, end) -> {
            action.run(start, end);
            return true;
        });
    }

    private static final class Job<T> {
        private final String step;
        private final int pieces;
        private final IntFunction<T> piece;
        private final Progress progress;
        private final AtomicInteger next = new AtomicInteger();
        private final Map<Integer, T> results = new TreeMap<>();
        private final ConcurrentSkipListMap<Integer, Throwable> failures = new ConcurrentSkipListMap<>();

        Job(String step, int pieces, IntFunction<T> piece, Progress progress) {
            this.step = step;
            this.pieces = pieces;
            this.piece = piece;
            this.progress = progress;
            progress.update(step, 0, pieces);
        }

        void work() {
            boolean wasInside = INSIDE_PIECE.get();
            // A lone piece leaves the other threads free for the work inside it.
            INSIDE_PIECE.set(wasInside || pieces > 1);
            while (failures.isEmpty()) {
                int index = next.getAndIncrement();
                if (index >= pieces) {
                    break;
                }
                try {
                    finish(index, piece.apply(index));
                } catch (RuntimeException | Error failure) {
                    failures.put(index, failure);
                }
            }
            INSIDE_PIECE.set(wasInside);
        }

        private synchronized void finish(int index, T result) {
            results.put(index, result);
            progress.update(step, results.size(), pieces);
        }

        synchronized List<T> results() {
            if (failures.isEmpty()) {
                return List.copyOf(results.values());
            }
            Throwable first = failures.firstEntry().getValue();
            if (first instanceof Error error) {
                throw error;
            }
            throw (RuntimeException) first;
        }
    }
}
