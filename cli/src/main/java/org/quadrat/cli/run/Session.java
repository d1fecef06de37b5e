package org.quadrat.cli.run;

import com.google.gson.Gson;
import com.google.gson.JsonParseException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import org.quadrat.io.internal.Json;

/**
 * Runs many commands in one process, for the R package. It uses the standard streams alone, and ends when its input does.
 *
 * <p>Each line of input is a JSON array of a command's arguments. An empty array stops the command that is running. Each line
 * of output is a JSON object: {@code out} or {@code err} with a line that the command printed, or {@code status} when it has ended.
 * A status with {@code last} says that the process is ending too.
 */
public final class Session {
    public static final String OPTION = "--session";

    /** Java keeps the memory that it has once taken, so after a large run the process ends and gives it back. */
    private static final long MOST_KEPT = 1L << 30;

    /** Runs one command, and returns its exit status. */
    public interface Commands {
        int run(List<String> arguments, BooleanSupplier stopped, PrintWriter out, PrintWriter err);
    }

    private record Request(List<String> arguments, AtomicBoolean stopped) {}

    private static final Request END = new Request(List.of(), new AtomicBoolean());

    private final Gson gson = new Gson();
    private final BlockingQueue<Request> requests = new LinkedBlockingQueue<>();
    private final PrintWriter replies;

    public Session(PrintWriter replies) {
        this.replies = replies;
    }

    /** Answers until the input ends. If it ends during a command, as when R is killed, the given action is taken. */
    public void serve(BufferedReader input, Commands commands, Runnable onAbandoned) throws InterruptedException {
        Thread listener = new Thread(() -> listen(input, onAbandoned), "quadrat-session");
        listener.setDaemon(true);
        listener.start();
        for (Request request = requests.take(); !request.arguments.isEmpty(); request = requests.take()) {
            int status = commands.run(request.arguments, request.stopped::get, lines("out"), lines("err"));
            request.stopped.set(true);
            boolean last = Runtime.getRuntime().totalMemory() > MOST_KEPT;
            replies.println(gson.toJson(Json.object("status", status, "last", last)));
            if (last) {
                return;
            }
        }
    }

    private void listen(BufferedReader input, Runnable onAbandoned) {
        AtomicBoolean latest = new AtomicBoolean(true);
        try {
            for (String line = input.readLine(); line != null; line = input.readLine()) {
                List<String> arguments = List.of(gson.fromJson(line.isBlank() ? "[]" : line, String[].class));
                if (arguments.isEmpty()) {
                    latest.set(true);
                } else {
                    latest = new AtomicBoolean();
                    requests.add(new Request(arguments, latest));
                }
            }
        } catch (IOException | JsonParseException unreadable) {
            replies.println(
                    gson.toJson(Map.of("err", "Error: a request could not be read: " + unreadable.getMessage())));
        } finally {
            requests.add(END);
        }
        if (!latest.getAndSet(true)) {
            onAbandoned.run();
        }
    }

    /** Passes on each whole line that a command prints. */
    private PrintWriter lines(String stream) {
        StringBuilder line = new StringBuilder();
        return new PrintWriter(new Writer() {
            @Override
            public void write(char[] text, int start, int length) {
                for (int k = start; k < start + length; k++) {
                    if (text[k] == '\n') {
                        replies.println(gson.toJson(Map.of(stream, line.toString())));
                        line.setLength(0);
                    } else if (text[k] != '\r') {
                        line.append(text[k]);
                    }
                }
            }

            @Override
            public void flush() {}

            @Override
            public void close() {}
        });
    }
}
