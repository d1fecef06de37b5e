package org.quadrat.sampling.fieldwork;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.io.Tables;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.selection.SelectionMethod;

/** Balanced samples of Lucas County's 250 blocks, with probabilities proportional to their houses. */
class BalanceWithSizesTest {
    private static final Table HOUSES = Tables.read(Path.of("../examples/lucas/population.csv"));
    private static final Groups BLOCKS = HOUSES.groups("block");
    private static final double[] SIZES = Vectors.of(BLOCKS.count(), BLOCKS::size);
    private static final SamplingFrame FRAME = SamplingFrame.withoutIdentifiers(Table.ofRows("blocks", BLOCKS.count())
            .with("x", means("x"))
            .with("y", means("y"))
            .with("houses", SIZES)
            .with("mean_area", means("area"))
            .with("total_area", totals("area")));
    private static final SampleDrawer DRAWER =
            SampleDrawer.ofSize(60).with(SelectionMethod.BALANCED).proportionalTo("houses");

    private static double[] totals(String column) {
        double[] values = HOUSES.numbers(column);
        return Vectors.of(BLOCKS.count(), block -> Vectors.sum(Vectors.select(values, BLOCKS.members(block))));
    }

    private static double[] means(String column) {
        double[] totals = totals(column);
        return Vectors.of(totals.length, block -> totals[block] / SIZES[block]);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    @Tag("simulation")
    void statedErrorsAreTrue(boolean onArea) {
        double[] values = totals("price");
        double truth = Vectors.sum(values);
        SampleDrawer drawer = DRAWER.balancedOn(onArea ? List.of("total_area") : List.of());
        List<Estimate> estimates = IntStream.range(0, 1000)
                .mapToObj(seed ->
                        drawer.draw(FRAME, seed).sample().observeFrame(values).total())
                .toList();
        double squaredErrors = estimates.stream()
                .mapToDouble(each -> Vectors.square(each.value() - truth))
                .sum();
        assertThat(Math.sqrt(estimates.stream().mapToDouble(Estimate::variance).sum() / squaredErrors))
                .isBetween(0.92, 1.12);
        assertThat(estimates.stream()
                        .filter(each -> each.lower() <= truth && truth <= each.upper())
                        .count())
                .isBetween(925L, 975L);
    }

    @Test
    void aMeanAmongTheBalancingColumnsIsWarnedOf() {
        assertThat(DRAWER.balancedOn(List.of("total_area", "mean_area"))
                        .draw(FRAME, 1)
                        .notices()
                        .toString())
                .contains("'mean_area' does not grow")
                .doesNotContain("total_area");
    }
}
