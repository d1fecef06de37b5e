package org.quadrat.results.stored;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;
import java.util.zip.CheckedOutputStream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Internal;
import org.quadrat.design.mapping.EarlierMaps;
import org.quadrat.design.mapping.StoredMap;
import org.quadrat.results.internal.Version;

/**
 * {@code maps.bin}: a design's maps, which {@code --maps} takes for another design. It only saves time, so unlike the JSON files
 * it opens in the release that wrote it alone.
 *
 * <p>A line names the release. Each map then has its summary as JSON and four numbers for each unit, and a checksum ends the file.
 */
@Internal
public final class MapsFile {
    public static final String NAME = "maps.bin";
    private static final int CHUNK = 1 << 14;
    private static final Gson GSON =
            new GsonBuilder().serializeSpecialFloatingPointValues().create();

    private MapsFile() {}

    public static void write(List<Supplier<StoredMap>> maps, Path file) throws IOException {
        try (CheckedOutputStream checked =
                        new CheckedOutputStream(new BufferedOutputStream(Files.newOutputStream(file)), new CRC32C());
                DataOutputStream out = new DataOutputStream(checked)) {
            out.write(heading());
            out.writeInt(maps.size());
            for (Supplier<StoredMap> each : maps) {
                StoredMap map = each.get();
                byte[] summary = GSON.toJson(map.summary()).getBytes(StandardCharsets.UTF_8);
                out.writeInt(summary.length);
                out.write(summary);
                out.writeInt(map.means().length);
                for (double[] values :
                        List.of(map.means(), map.variances(), map.sharedVariances(), map.linearMeans())) {
                    write(values, out);
                }
            }
            out.writeLong(checked.getChecksum().getValue());
        }
    }

    private static byte[] heading() {
        return ("Maps of Quadrat " + Version.number() + "\n").getBytes(StandardCharsets.UTF_8);
    }

    private static void write(double[] values, DataOutputStream out) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * CHUNK);
        for (int start = 0; start < values.length; start += CHUNK) {
            int count = Math.min(CHUNK, values.length - start);
            bytes.asDoubleBuffer().put(values, start, count);
            out.write(bytes.array(), 0, Double.BYTES * count);
        }
    }

    /** The file in a folder of results, which must have one. */
    public static Path in(Path folder) {
        if (!Files.isRegularFile(folder.resolve(NAME))) {
            throw new InputException(
                    folder + " has no " + NAME
                            + ". Name the results folder of a design by this release, or leave the maps out to make new ones.",
                    "maps");
        }
        return folder.resolve(NAME);
    }

    public static EarlierMaps read(Path file) throws IOException {
        requireIntact(file);
        try (DataInputStream in = new DataInputStream(new BufferedInputStream(Files.newInputStream(file)))) {
            in.skipNBytes(heading().length);
            List<StoredMap> maps = new ArrayList<>();
            for (int left = in.readInt(); left > 0; left--) {
                StoredMap.Summary summary = GSON.fromJson(
                        new String(in.readNBytes(in.readInt()), StandardCharsets.UTF_8), StoredMap.Summary.class);
                int size = in.readInt();
                maps.add(new StoredMap(summary, read(size, in), read(size, in), read(size, in), read(size, in)));
            }
            return new EarlierMaps(file.toString(), maps);
        }
    }

    private static void requireIntact(Path file) throws IOException {
        byte[] heading = heading();
        long rest = Files.size(file) - heading.length - Long.BYTES;
        try (CheckedInputStream checked =
                new CheckedInputStream(new BufferedInputStream(Files.newInputStream(file)), new CRC32C())) {
            if (rest > 0 && Arrays.equals(checked.readNBytes(heading.length), heading)) {
                checked.skipNBytes(rest);
                if (checked.getChecksum().getValue() == new DataInputStream(checked).readLong()) {
                    return;
                }
            }
        }
        throw new InputException(
                file + " is damaged, or is not from Quadrat " + Version.number()
                        + ". Leave the maps out to make new ones.",
                "maps");
    }

    private static double[] read(int size, DataInputStream in) throws IOException {
        double[] values = new double[size];
        for (int start = 0; start < size; start += CHUNK) {
            int count = Math.min(CHUNK, size - start);
            ByteBuffer.wrap(in.readNBytes(Double.BYTES * count))
                    .asDoubleBuffer()
                    .get(values, start, count);
        }
        return values;
    }
}
