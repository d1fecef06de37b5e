package org.quadrat.smallarea;

import java.util.List;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;

/**
 * Sixty made-up rows. In R: i <- 0:59; area <- i %/% 4; t <- i %% 4; x <- cos(1.3 * i); v <- 0.1 + i %% 5 / 20;
 * y <- 2 + x + 1.5 * sin(2.1 * area) + sin(0.37 * i^2) + 0.9 * sin(5 * area + 0.9 * t).
 */
public final class Synthetic {
    public static final Groups AREAS = Groups.of(60, i -> "" + i / 4);
    public static final List<String> LABELS =
            IntStream.range(0, 60).mapToObj(Integer::toString).toList();
    public static final Table TABLE = Table.ofRows("synthetic", 60)
            .with("x", Vectors.of(60, i -> Math.cos(1.3 * i)))
            .with("v", Vectors.of(60, i -> 0.1 + i % 5 / 20.0))
            .with(
                    "y",
                    Vectors.of(
                            60,
                            i -> 2
                                    + Math.cos(1.3 * i)
                                    + 1.5 * Math.sin(2.1 * Math.floorDiv(i, 4))
                                    + Math.sin(0.37 * i * i)
                                    + 0.9 * Math.sin(5 * Math.floorDiv(i, 4) + 0.9 * (i % 4))));

    private Synthetic() {}
}
