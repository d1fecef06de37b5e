package org.quadrat.cli.run;

import java.io.PrintWriter;
import org.quadrat.core.work.Progress;

/** Shows progress on standard error once a run has lasted a second: a bar on a terminal, and a few lines in a log. */
final class ProgressBar implements Progress, AutoCloseable {
    private static final long QUIET_MILLIS = 1000;
    private static final long LOG_MILLIS = 10_000;
    private static final long TERMINAL_MILLIS = 100;
    private static final int WIDTH = 30;

    private final PrintWriter err;
    private final boolean terminal = Boolean.getBoolean("quadrat.terminal");
    private final long started = System.nanoTime();
    private long lastShown;
    private String lastStep = "";
    private int drawnLength;

    /** The step that is under way, and when it began and how much of it was done then. */
    private String timedStep = "";

    private long timedFrom;
    private long doneThen;

    ProgressBar(PrintWriter err) {
        this.err = err;
    }

    @Override
    public synchronized void update(String step, long done, long total) {
        long now = (System.nanoTime() - started) / 1_000_000;
        if (!step.equals(timedStep) || done <= doneThen) {
            timedStep = step;
            timedFrom = now;
            doneThen = done;
        }
        String left = timeLeft(now - timedFrom, done - doneThen, total - done);
        boolean due = (!step.equals(lastStep) && done < total)
                || now - lastShown >= (terminal ? TERMINAL_MILLIS : LOG_MILLIS);
        if (now < QUIET_MILLIS || !due || total == 0) {
            return;
        }
        lastShown = now;
        lastStep = step;
        if (!terminal) {
            err.println(step + "... " + (done > 0 ? 100 * done / total + "%" : "") + left);
            return;
        }
        int filled = (int) (WIDTH * done / total);
        draw("[" + "#".repeat(filled) + "-".repeat(WIDTH - filled) + "] " + 100 * done / total + "% " + step + left);
    }

    /** The time that the remaining pieces take at the pace so far. Nothing is said until a step has run for a while. */
    static String timeLeft(long millis, long done, long remaining) {
        if (millis < 2 * QUIET_MILLIS || done <= 0 || remaining <= 0) {
            return "";
        }
        long seconds = (long) Math.ceil(millis / 1000.0 * remaining / done);
        long minutes = Math.round(seconds / 60.0);
        return ", about "
                + (seconds < 90
                        ? seconds + " s"
                        : minutes < 90 ? minutes + " min" : minutes / 60 + " h " + minutes % 60 + " min")
                + " left";
    }

    private void draw(String line) {
        err.print("\r" + line + " ".repeat(Math.max(0, drawnLength - line.length())) + (line.isEmpty() ? "\r" : ""));
        err.flush();
        drawnLength = line.length();
    }

    synchronized void clear() {
        if (drawnLength > 0) {
            draw("");
        }
    }

    @Override
    public void close() {
        clear();
    }
}
