package org.quadrat.cli.options;

import org.jspecify.annotations.Nullable;
import org.quadrat.cli.run.Purpose;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.fieldwork.SamplingFrame;
import picocli.CommandLine.Option;

/** Which column identifies a frame's units. */
@Purpose(Purpose.PLACES)
public final class IdOption {

    @Option(
            names = "--id",
            paramLabel = "COL",
            description =
                    "The column that identifies units, or several as A,B, or 'none' (default: id, if there is one).")
    @Nullable
    String id;

    public SamplingFrame frame(Table table) {
        if (id == null) {
            return SamplingFrame.of(table);
        }
        return id.equals("none") ? SamplingFrame.withoutIdentifiers(table) : SamplingFrame.of(table, id);
    }

    /** Refuses repeated identifiers in a second table too, if it has the column. */
    public void checkIfPresent(Table table) {
        if (id == null || Columns.hasKey(table, id)) {
            frame(table);
        }
    }
}
