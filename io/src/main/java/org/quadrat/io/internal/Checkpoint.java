package org.quadrat.io.internal;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.quadrat.core.InputException;
import org.quadrat.core.work.Pieces;
import org.quadrat.core.work.Progress;
import org.quadrat.core.work.Scheduler;

/**
 * A scheduler that keeps finished pieces in a file, so that long work can be stopped and resumed with the same result.
 * The file starts with a fingerprint of the work and its seed; each further line is one piece, with a checksum, so that
 * a line cut short by a crash is simply computed again. One checkpoint serves one set of pieces.
 */
public final class Checkpoint implements Scheduler {
    private static final String HEADER = "quadrat-checkpoint";

    private final Path file;
    private final String firstLine;
    private final Scheduler worker;
    private final IntSupplier batchSize;
    private final Progress progress;
    private int resumed;

    /** The size of each batch is asked for anew, since a cluster may grow. A file from other work is refused. */
    public Checkpoint(
            Path file, String fingerprint, long seed, Scheduler worker, IntSupplier batchSize, Progress progress)
            throws IOException {
        this.file = file;
        this.firstLine = HEADER + " " + seed + " " + checksum(fingerprint);
        this.worker = worker;
        this.batchSize = batchSize;
        this.progress = progress;
        if (!lines(file).findFirst().orElse(firstLine).equals(firstLine)) {
            throw new InputException(
                    file
                            + " holds an unfinished run with other options, another seed or another version. Repeat that run's command to finish it, or delete the file.");
        }
    }

    /** The seed of the unfinished run in this file, if there is one. */
    public static Optional<Long> seedIn(Path file) throws IOException {
        return lines(file)
                .limit(1)
                .filter(line -> line.matches(HEADER + " -?\\d{1,19} \\w+"))
                .map(line -> new BigDecimal(line.split(" ", -1)[1]).longValue())
                .findFirst();
    }

    private static Stream<String> lines(Path file) throws IOException {
        return Files.exists(file)
                ? Files.readString(file, StandardCharsets.ISO_8859_1).lines()
                : Stream.empty();
    }

    private static String checksum(String text) {
        CRC32 crc = new CRC32();
        crc.update(text.getBytes(StandardCharsets.UTF_8));
        return Long.toHexString(crc.getValue());
    }

    /** How many pieces came from the file. */
    public int resumed() {
        return resumed;
    }

    @Override
    public List<double[]> compute(String step, Pieces pieces, int[] indices) {
        try {
            Map<Integer, double[]> done = read();
            int[] missing = Arrays.stream(indices)
                    .filter(index -> !done.containsKey(index))
                    .toArray();
            resumed = indices.length - missing.length;
            int start = 0;
            while (start < missing.length) {
                progress.update(step, (long) resumed + start, indices.length);
                int[] batch = Arrays.copyOfRange(
                        missing, start, Math.min(missing.length, start + Math.max(1, batchSize.getAsInt())));
                start += batch.length;
                List<double[]> results = worker.compute(step, pieces, batch);
                StringBuilder text = new StringBuilder(lines(file).findAny().isEmpty() ? firstLine : "");
                for (int k = 0; k < batch.length; k++) {
                    done.put(batch[k], results.get(k));
                    String line = batch[k]
                            + Arrays.stream(results.get(k))
                                    .mapToObj(value -> " " + Double.toHexString(value))
                                    .collect(Collectors.joining());
                    text.append('\n').append(line).append(' ').append(checksum(line));
                }
                Files.writeString(file, text, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
            }
            return Arrays.stream(indices).mapToObj(done::get).toList();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private Map<Integer, double[]> read() throws IOException {
        Map<Integer, double[]> done = new HashMap<>();
        for (String line : lines(file).skip(1).toList()) {
            int last = line.lastIndexOf(' ');
            if (last > 0 && line.substring(last + 1).equals(checksum(line.substring(0, last)))) {
                String[] words = line.substring(0, last).split(" ", -1);
                done.put(
                        Integer.parseInt(words[0]),
                        Arrays.stream(words)
                                .skip(1)
                                .mapToDouble(Double::parseDouble)
                                .toArray());
            }
        }
        return done;
    }
}
