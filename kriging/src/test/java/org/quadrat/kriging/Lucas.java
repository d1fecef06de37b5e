package org.quadrat.kriging;

import java.nio.file.Path;
import java.util.stream.IntStream;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.table.Table;
import org.quadrat.io.Tables;

/** The example data. In R, SUBSET is {@code p <- prior[seq(1, 2000, by = 10), ]}, and F is the formula. */
public final class Lucas {
    public static final Formula F = Formula.parse("log(price) ~ log(area)");
    public static final Table PRIOR = Tables.read(Path.of("../examples/lucas/prior.csv"));
    public static final Table SUBSET =
            PRIOR.select(IntStream.range(0, 200).map(k -> 10 * k).toArray());

    /** In R, {@code frame[c(100, 9000, 20000), ]}. */
    public static final Table TARGETS =
            Tables.read(Path.of("../examples/lucas/frame.csv")).select(new int[] {99, 8999, 19999});

    private Lucas() {}
}
