package org.quadrat.io.internal.formats;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Table;
import org.quadrat.io.FileContents;
import org.quadrat.io.ReadOptions;
import org.quadrat.io.internal.InputFiles;
import org.quadrat.io.internal.StoredFormat;
import org.quadrat.io.internal.StoredObject;
import org.quadrat.io.internal.binary.ValueLabels;

/**
 * What a table's own format cannot say of its columns, in a file beside it: {@code sample.csv.codebook}. The R package writes it.
 *
 * <p>It is JSON, with a list of {@code columns}. Each has its {@code name} and any of: a {@code title}; the {@code levels} of a
 * factor, in order; and {@code codes} with their {@code labels}, which are read as a Stata file's are.
 */
final class CodebookFile {
    private static final StoredFormat FORMAT = new StoredFormat("quadrat-codebook", 1);

    private CodebookFile() {}

    static Optional<Path> beside(Path table) {
        return InputFiles.sidecar(table, "codebook");
    }

    static FileContents apply(Path codebook, FileContents contents, ReadOptions options) {
        Table table = contents.table();
        Map<String, Map<Double, String>> labels = new LinkedHashMap<>();
        for (StoredObject column : FORMAT.read(codebook).objects("columns")) {
            String name = column.text("name");
            String title = column.has("title") ? column.text("title") : "";
            List<String> levels = column.has("levels") ? column.texts("levels") : List.of();
            table = table.describing(
                    table.column(name), known -> known.titled(title).ordered(levels));
            if (column.has("codes")) {
                double[] codes = column.numbers("codes");
                List<String> words = column.texts("labels");
                Require.sameSize(codes.length, words.size(), "labels of " + Text.quote(name) + " in " + codebook);
                labels.put(
                        name,
                        IntStream.range(0, codes.length)
                                .boxed()
                                .collect(Collectors.toMap(k -> codes[k], words::get, (first, other) -> first)));
            }
        }
        FileContents labelled = ValueLabels.apply(table, labels, options, contents.notices());
        return new FileContents(labelled.table(), contents.areas(), contents.crs(), labelled.notices());
    }
}
