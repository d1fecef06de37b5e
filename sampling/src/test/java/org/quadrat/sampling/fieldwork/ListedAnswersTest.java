package org.quadrat.sampling.fieldwork;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.Stage;
import org.quadrat.sampling.estimation.SurveyDesign;
import org.quadrat.sampling.internal.panel.ListingModel;
import org.quadrat.sampling.internal.panel.PlannedCluster;

class ListedAnswersTest {
    private static final int[] SIZES = {12, 30, 41, 7, 90, 23, 30, 18};
    private static final int[] BLOCKS = IntStream.range(0, SIZES.length)
            .flatMap(c -> IntStream.range(0, SIZES[c]).map(k -> c))
            .toArray();
    private static final Table LISTING = Table.ofRows("listing", BLOCKS.length)
            .with("id", Vectors.indices(BLOCKS.length))
            .with("block", BLOCKS)
            .with("rooms", new Random(1).ints(BLOCKS.length, 1, 9).toArray());

    /** Every block has the weight 4, and the frame gave each 30 households. */
    private static final DrawnDesign FIRST = DrawnDesign.of(
                    "block",
                    IntStream.range(0, SIZES.length).mapToObj(Integer::toString).toList(),
                    SurveyDesign.of(
                            Vectors.filled(SIZES.length, 4),
                            List.of(Stage.ofUnits(SIZES.length).withProbabilities(Vectors.filled(SIZES.length, 0.25)))))
            .withPlannedClusters(Collections.nCopies(SIZES.length, new PlannedCluster(30, 6, List.of(100.0))));

    private static final DrawnDesign ASKING = FIRST.withListingModel(Optional.of(new ListingModel(
            "log(rooms)",
            List.of("log(rooms)"),
            List.of(new ListingModel.Variable("rent", ListingModel.Link.LOG, List.of(0.7))))));

    private static double total(Table rows, double weight) {
        return weight * Arrays.stream(rows.numbers("rooms")).map(Math::log).sum();
    }

    @Test
    void everyRoundReproducesTheListingsAnswers() {
        DrawnSample drawn = ListingDrawer.after(ASKING).draw(SamplingFrame.of(LISTING), 1);
        for (int round = 1;
                round <= 4;
                round++, drawn = NextRound.after(drawn.design()).draw(SamplingFrame.of(LISTING))) {
            Table rows = drawn.toTable();
            Groups blocks = LISTING.groups("block");
            double[] means = Vectors.of(SIZES.length, c -> total(LISTING.select(blocks.members(c)), 1.0 / SIZES[c]));
            assertThat(Vectors.sum(
                            rows.rowCount(),
                            k -> rows.numbers("weight")[k]
                                    * (Math.log(rows.numbers("rooms")[k]) - means[(int) rows.numbers("block")[k]])))
                    .isCloseTo(0, within(1e-4));
        }
    }

    @Tag("simulation")
    @Test
    void sortingKeepsEveryChanceAndSpreadsEachRound() {
        int draws = 1500;
        double[] counts = new double[BLOCKS.length];
        double[][] means = new double[2][draws];
        for (int seed = 0; seed < draws; seed++) {
            for (int asks = 0; asks < 2; asks++) {
                DrawnSample second = NextRound.after(ListingDrawer.after(asks == 1 ? ASKING : FIRST)
                                .draw(SamplingFrame.of(LISTING), seed)
                                .design())
                        .draw(SamplingFrame.of(LISTING));
                means[asks][seed] = Vectors.mean(second.toTable().numbers("rooms"));
                for (int unit : second.sample().units()) {
                    counts[unit] += asks;
                }
            }
        }
        for (int unit = 0; unit < counts.length; unit++) {
            double chance = 6.0 / SIZES[BLOCKS[unit]];
            assertThat(counts[unit] / draws).isCloseTo(chance, within(4 * Math.sqrt(chance * (1 - chance) / draws)));
        }
        assertThat(Vectors.variance(means[1])).isLessThan(0.4 * Vectors.variance(means[0]));
    }

    @Test
    void aListingWithoutTheAnswersIsDrawnPlainlyAndBlanksAreCounted() {
        DrawnSample plain = ListingDrawer.after(ASKING).draw(SamplingFrame.of(LISTING.only("id", "block")), 1);
        assertThat(plain.notices().toString()).contains("'rooms', which listing lacks");
        assertThat(plain.design().ids())
                .isEqualTo(ListingDrawer.after(FIRST)
                        .draw(SamplingFrame.of(LISTING), 1)
                        .design()
                        .ids());
        Table untidy = LISTING.only("id", "block")
                .with(
                        "rooms",
                        IntStream.range(0, BLOCKS.length)
                                .mapToObj(row -> row == 0
                                        ? ""
                                        : row == 1
                                                ? "0"
                                                : LISTING.column("rooms").label(row))
                                .toList());
        assertThat(ListingDrawer.after(ASKING)
                        .draw(SamplingFrame.of(untidy), 1)
                        .notices()
                        .toString())
                .contains("blank or unusable", "2 households");
    }

    @Test
    void sharedTakesFollowTheListingAtThePlannedTotal() {
        Table clusters = ListingDrawer.after(FIRST)
                .with(TakeRule.SHARED)
                .draw(SamplingFrame.of(LISTING), 1)
                .fieldLists()
                .orElseThrow()
                .clusters();
        double[] takes = clusters.numbers("selected");
        assertThat(Vectors.sum(takes)).isEqualTo(48);
        for (int c = 0; c < takes.length; c++) {
            assertThat(takes[c]).isGreaterThanOrEqualTo(2).isCloseTo(48.0 * SIZES[c] / BLOCKS.length, within(1.0));
        }
    }
}
