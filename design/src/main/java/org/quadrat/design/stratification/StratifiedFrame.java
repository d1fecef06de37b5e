package org.quadrat.design.stratification;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.table.Tabular;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.sampling.fieldwork.SamplingFrame;

/**
 * A frame and its strata.
 *
 * @param stratification the strata's summaries and objective; like the map, empty if the frame had no predictions
 */
public record StratifiedFrame(
        SamplingFrame frame,
        FrameStratifier.Method method,
        Groups strata,
        Optional<Stratification> stratification,
        Optional<Predictions> map,
        List<Notice> notices)
        implements Tabular {
    public StratifiedFrame {
        notices = List.copyOf(notices);
    }

    /** {@code stratum, size, mean, sd}. Without predictions the last two are empty. */
    @Override
    public Table toTable() {
        double[] unknown = Vectors.of(strata.count(), h -> Double.NaN);
        return stratification
                .map(Stratification::toTable)
                .orElseGet(() -> Table.ofRows("strata", strata.count())
                        .with("stratum", strata.labels())
                        .with(
                                "size",
                                IntStream.range(0, strata.count())
                                        .map(strata::size)
                                        .toArray())
                        .withGaps("mean", unknown)
                        .withGaps("sd", unknown));
    }
}
