package org.quadrat.spark.cli;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.compress.CompressionCodec;
import org.apache.hadoop.io.compress.CompressionCodecFactory;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.util.SerializableConfiguration;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.DecimalMark;
import org.quadrat.io.ReadOptions;
import org.quadrat.io.TextLayout;
import org.quadrat.io.internal.InputFiles;
import org.quadrat.io.internal.Partitions;
import org.quadrat.results.internal.replay.Inputs;
import org.quadrat.spark.internal.CensusRows;
import org.quadrat.spark.internal.Jobs;
import org.quadrat.spark.internal.Shipped;

/** A census in Parquet or delimited text, on any file system that Hadoop knows. Only its start is read on the driver. */
final class CensusFiles {
    private static final int HEAD_BYTES = 1 << 20;

    private final SparkSession session;
    private final String location;
    private final Configuration hadoop;
    private final FileSystem system;
    private final Path root;

    /** By the name that the embedded engine would record. */
    private final Map<String, FileStatus> files = new LinkedHashMap<>();

    CensusFiles(SparkSession session, String location) throws IOException {
        this.session = session;
        this.location = location;
        hadoop = session.sparkContext().hadoopConfiguration();
        try {
            root = new Path(location);
            system = root.getFileSystem(hadoop);
            if (!system.exists(root)) {
                throw new InputException("There is no file or folder " + system.makeQualified(root) + ".", "census");
            }
            list(system.getFileStatus(root), root.toString());
        } catch (IOException unreachable) {
            throw new InputException(location + " cannot be read: " + unreachable.getMessage(), "census");
        }
        if (!Partitions.holdsData(root.getName())) {
            throw new InputException(
                    "Spark passes over a name that starts with a dot or an underscore. Rename " + location + ".",
                    "census");
        }
        if (files.values().stream().allMatch(file -> file.getLen() == 0)) {
            throw new InputException(location + " holds no data.", "census");
        }
    }

    private void list(FileStatus entry, String name) throws IOException {
        if (entry.isFile()) {
            files.put(name, entry);
            return;
        }
        FileStatus[] children = system.listStatus(entry.getPath(), child -> Partitions.holdsData(child.getName()));
        Arrays.sort(children, Comparator.comparing(child -> child.getPath().getName()));
        for (FileStatus child : children) {
            if (child.isDirectory()) {
                Partitions.requirePartition(name, child.getPath().getName());
            }
            list(child, name + "/" + child.getPath().getName());
        }
    }

    /** Has the executors take each file's SHA-256. */
    void record(Inputs inputs) throws IOException {
        JavaSparkContext context = JavaSparkContext.fromSparkContext(session.sparkContext());
        Shipped<SerializableConfiguration> settings = Shipped.of(context, new SerializableConfiguration(hadoop));
        List<URI> places =
                files.values().stream().map(file -> file.getPath().toUri()).toList();
        Iterator<String> digests = Jobs.run(
                        context,
                        "Fingerprinting the census",
                        () -> context.parallelize(places, places.size())
                                .map(place ->
                                        sha256(new Path(place), settings.get().value()))
                                .collect())
                .iterator();
        for (Map.Entry<String, FileStatus> file : files.entrySet()) {
            inputs.input(file.getKey(), digests.next());
            if (file.getValue().getLen() == 0) {
                inputs.note(List.of(Notice.warning(file.getKey() + " holds no rows.")));
            }
        }
    }

    private static String sha256(Path file, Configuration settings) throws IOException {
        try (InputStream in = file.getFileSystem(settings).open(file)) {
            return InputFiles.sha256(in);
        } catch (FileNotFoundException absent) {
            throw new InputException(
                    "An executor cannot see " + file + ". Put the census where every node can read it.", "census");
        }
    }

    CensusRows rows(ReadOptions options) throws IOException {
        // The largest part is sure to have rows to go by.
        byte[] head = head(Collections.max(files.values(), Comparator.comparingLong(FileStatus::getLen)));
        String pattern = system.makeQualified(root).toString().replaceAll("[\\[\\]{}*?\\\\]", "\\\\$0");
        if (new String(head, StandardCharsets.ISO_8859_1).startsWith("PAR1")) {
            return checked(
                    () -> session.read().option("mergeSchema", true).parquet(pattern), DecimalMark.PROBABLY_POINT);
        }
        TextLayout layout = layout(head, options);
        return checked(
                () -> session.read()
                        .option("header", true)
                        .option("sep", String.valueOf(layout.separator()))
                        .option("encoding", layout.encoding().name())
                        .option("escape", "\"")
                        .option("enforceSchema", false)
                        .option("mode", "FAILFAST")
                        .csv(pattern)
                        .na()
                        .drop("all"),
                layout.decimalMark());
    }

    /** Spark passes over some files without a word, such as those that are still being copied. */
    private CensusRows checked(Supplier<Dataset<Row>> reader, DecimalMark mark) {
        var rows = Jobs.run(
                JavaSparkContext.fromSparkContext(session.sparkContext()), "Finding the census's columns", reader);
        if (rows.inputFiles().length != files.size()) {
            throw new InputException(
                    "Spark reads " + rows.inputFiles().length + " of the " + Text.count(files.size(), "file") + " in "
                            + location + ". Keep all parts at one depth, and remove whatever is not a part.",
                    "census");
        }
        return new CensusRows(rows, functions.input_file_name(), mark);
    }

    private byte[] head(FileStatus file) throws IOException {
        CompressionCodec codec = new CompressionCodecFactory(hadoop).getCodec(file.getPath());
        try (InputStream raw = system.open(file.getPath());
                InputStream in = codec == null ? raw : codec.createInputStream(raw)) {
            return in.readNBytes(HEAD_BYTES);
        } catch (IOException unreadable) {
            throw new InputException(file.getPath() + " cannot be read: " + unreadable.getMessage(), "census");
        }
    }

    private TextLayout layout(byte[] head, ReadOptions options) throws IOException {
        int end = head.length;
        while (head.length == HEAD_BYTES && end > 1 && head[end - 1] != '\n') {
            end--;
        }
        var copy = Files.createTempFile("quadrat-head", ".csv");
        try {
            TextLayout layout = TextLayout.of(Files.write(copy, Arrays.copyOf(head, end)), options);
            if (!layout.headerComesFirst() || layout.encoding().name().matches("UTF-(16|32).*")) {
                throw new InputException(
                        location
                                + " has lines above its header, or is in UTF-16 or UTF-32, so it cannot be split among executors. Save it as plain UTF-8 CSV, or as Parquet.");
            }
            return layout;
        } catch (InputException refusal) {
            String message = refusal.getMessage().replace(copy.toString(), location);
            throw new InputException(
                    message + " On Spark, a census is Parquet or delimited text.",
                    refusal.option().orElse("census"));
        } finally {
            Files.delete(copy);
        }
    }
}
