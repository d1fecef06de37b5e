package org.quadrat.sampling.fieldwork;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.analysis.Measure;
import org.quadrat.sampling.analysis.SurveyEstimates;
import org.quadrat.sampling.analysis.SurveyEstimator;
import org.quadrat.sampling.selection.SelectionMethod;

/** A round from the frame to its estimates, through the library alone. */
class RoundWithoutFilesTest {
    private static final Table FRAME = Table.ofRows("frame", 600)
            .with("id", IntStream.range(0, 600).mapToObj(k -> "H" + k).toList())
            .with("block", IntStream.range(0, 600).map(k -> k / 30).toArray())
            .with("income", Vectors.of(600, k -> 100 + k % 17 + 0.1 * k));

    private static final SampleDrawer PANEL =
            SampleDrawer.ofSize(30).with(SelectionMethod.HEIS).with(ClusterLayout.inColumn("block"));

    private static Table rowsOf(Stream<String> ids) {
        return FRAME.select(
                ids.mapToInt(id -> Integer.parseInt(id.substring(1))).toArray());
    }

    @Test
    void aSubstituteTakesTheWeightOfTheHouseholdThatItReplaces() {
        DrawnDesign design = PANEL.draw(SamplingFrame.of(FRAME), 4).design();
        var substitute = design.substitutes().entrySet().iterator().next();
        Table returns = rowsOf(Stream.concat(
                Stream.of(substitute.getKey()),
                design.ids().stream()
                        .filter(id -> !id.equals(substitute.getValue().get(0)))));

        SurveyEstimates total = SurveyEstimator.of(Measure.total("income")).estimate(returns, design);

        // Clusters are equal, so every weight is 600 / 30.
        assertThat(total.byDomain().get("all").value())
                .isCloseTo(20 * Vectors.sum(returns.numbers("income")), withinPercentage(1e-10));
        assertThat(total.sample().substitutes()).hasValue(1);
        assertThat(total.notices().toString()).contains("Substitutes stand in for 1 household");
        SurveyEstimates needless = SurveyEstimator.of(Measure.total("income"))
                .estimate(rowsOf(Stream.concat(design.ids().stream(), Stream.of(substitute.getKey()))), design);
        assertThat(needless.byDomain().get("all").value())
                .isCloseTo(20 * Vectors.sum(rowsOf(design.ids().stream()).numbers("income")), withinPercentage(1e-10));
        assertThat(needless.notices().toString()).contains("Left out", substitute.getKey());
    }

    @Test
    void aPanelWithoutIdentifiersGoesOnOnlyWithTheSameFrame() {
        Table plain = FRAME.only("block", "income");
        DrawnDesign first = PANEL.draw(SamplingFrame.of(plain), 4).design();
        assertThat(SampleDrawer.nextRound(first, SamplingFrame.of(plain)).overlap())
                .hasValue(20.0 / 30);
        assertThatThrownBy(() -> SampleDrawer.nextRound(
                        first,
                        SamplingFrame.of(plain.select(
                                IntStream.range(0, 600).map(k -> 599 - k).toArray()))))
                .hasMessageContaining("not the same file");
    }

    @Test
    void domainsWhoseLabelsWouldJoinAlikeStayApart() {
        Table sample = Table.ofRows("sample", 4)
                .with("a", List.of("x / y", "x / y", "x", "x"))
                .with("b", List.of("z", "z", "y / z", "y / z"))
                .with("y", new int[] {1, 3, 10, 30})
                .with("w", new int[] {5, 5, 5, 5});
        Table estimates = SurveyEstimator.of(Measure.mean("y"))
                .by(List.of("a", "b"))
                .estimate(sample, DesignColumns.weightedBy("w"))
                .toTable();
        assertThat(estimates.where("a", "x / y").numbers("estimate")).containsExactly(2);
        assertThat(estimates.where("a", "x").numbers("estimate")).containsExactly(20);
    }

    @Test
    void optionsThatWouldBeIgnoredAreRefused() {
        assertThatThrownBy(() -> SampleDrawer.ofSize(30)
                        .with(ClusterLayout.inColumn("block"))
                        .draw(SamplingFrame.of(FRAME), 1))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("do not fit the method srs");
    }
}
