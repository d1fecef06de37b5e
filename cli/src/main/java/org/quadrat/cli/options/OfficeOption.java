package org.quadrat.cli.options;

import java.util.ArrayList;
import java.util.List;
import org.quadrat.cli.run.Purpose;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Table;
import picocli.CommandLine.Option;

/** The strata of the conventional design. */
@Purpose("Clusters and households")
public final class OfficeOption {
    @Option(
            names = "--office-strata",
            paramLabel = "COLS",
            description =
                    "The strata of the conventional design that is compared with (default: a column province, region or state).")
    List<String> strata = new ArrayList<>();

    public List<String> columnsIn(Table frame) {
        return Columns.named(frame, strata);
    }
}
