package org.quadrat.sampling.fieldwork;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.quadrat.core.internal.Vectors;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.selection.ClusterSelection;

/** Follows many panels through the rounds of a town in which 3% of dwellings are demolished and 5% built each year. */
@Tag("simulation")
class ChangingFrameSimulationTest {
    private static final int PANELS = 400;

    /** Adds up each household's 1/π over the panels, which should come to their number. */
    private static final class Round {
        private final Town town;
        private final SamplingFrame frame;
        private final double[] hits;
        private final double[] squares;
        private final double[] totals = new double[PANELS];
        private final double[] newcomers = new double[PANELS];
        private int covered;

        Round(Town town) {
            this.town = town;
            frame = town.frame().withFingerprint("year " + town.year());
            hits = new double[frame.size()];
            squares = new double[frame.size()];
        }

        void add(int panel, DrawnSample drawn) {
            int[] units = drawn.sample().units();
            double[] probabilities = drawn.sample().inclusionProbabilities();
            for (int k = 0; k < units.length; k++) {
                hits[units[k]] += 1 / probabilities[k];
                squares[units[k]] += (1 - probabilities[k]) / Vectors.square(probabilities[k]);
                newcomers[panel] += frame.idOf(units[k]).startsWith("H") ? 0 : 1 / probabilities[k];
            }
            Estimate total = Town.totalOf(drawn);
            totals[panel] = total.value();
            covered += total.lower() <= town.total() && town.total() <= total.upper() ? 1 : 0;
        }

        void check() {
            // Each household's frequency, as a standard score. Its variance is 1 if the stated probabilities are right.
            double[] scores = Vectors.of(hits.length, unit -> (hits[unit] - PANELS) / Math.sqrt(squares[unit]));
            assertThat(Vectors.min(scores)).as("round %d", town.year()).isGreaterThan(-6.5);
            assertThat(Vectors.max(scores)).as("round %d", town.year()).isLessThan(5);
            assertThat(Vectors.dot(scores, scores) / scores.length).isBetween(0.85, 1.2);
            assertUnbiased(totals, town.total());
            assertUnbiased(
                    newcomers,
                    town.where(home -> !home.id().startsWith("H")).homes().size());
        }

        private static void assertUnbiased(double[] estimates, double truth) {
            assertThat(Vectors.mean(estimates))
                    .isCloseTo(truth, within(1e-9 + 4 * Math.sqrt(Vectors.variance(estimates) / PANELS)));
        }
    }

    private static void follow(
            String name,
            List<Town> years,
            IntFunction<DrawnSample> first,
            BiFunction<DrawnDesign, Round, DrawnSample> next) {
        List<Round> rounds = years.stream().map(Round::new).toList();
        for (int panel = 0; panel < PANELS; panel++) {
            DrawnSample drawn = first.apply(panel);
            Map<String, Integer> lastGroups = Map.of();
            for (Round round : rounds) {
                int year = round.town.year();
                drawn = year == 1 ? drawn : next.apply(drawn.design(), round);
                round.add(panel, drawn);
                double[] groups = drawn.toTable().numbers("rotation_group");
                Map<String, Integer> now = new HashMap<>();
                for (int k = 0; k < groups.length; k++) {
                    String id = drawn.design().ids().get(k);
                    now.put(id, (int) groups[k]);
                    if (groups[k] < year
                            || groups[k] > year + 2
                            || lastGroups.getOrDefault(id, (int) groups[k]) != groups[k]) {
                        throw new AssertionError(id + " overstays or changes its group in round " + year);
                    }
                }
                lastGroups = now;
            }
        }
        rounds.forEach(Round::check);
        assertThat(rounds.stream().mapToInt(round -> round.covered).average().orElseThrow() / PANELS)
                .as(name)
                .isBetween(0.93, 0.97);
    }

    @ParameterizedTest
    @EnumSource(ClusterSelection.class)
    void aHeisPanelWithNewAndReplacedClusters(ClusterSelection selection) {
        List<Town> years = Town.of(45, 20).years(10, selection == ClusterSelection.SIZE ? 0 : 3);
        SamplingFrame frame = years.get(0).frame();
        follow(
                "heis by " + selection,
                years,
                seed -> Town.heis(6 * 16, selection).draw(frame, seed),
                (last, round) -> (round.town.year() % 3 == 0
                                ? NextRound.after(last).replacingClusters(0.3)
                                : NextRound.after(last))
                        .draw(round.frame));
    }

    @Test
    void aPanelFromTheFirstRelease() {
        List<Town> years = Town.of(45, 20).years(4, 0);
        SamplingFrame frame = years.get(0).frame();
        follow(
                "released",
                years,
                seed -> Town.heis(6 * 16, ClusterSelection.SIZE).draw(frame, seed),
                (last, round) ->
                        SampleDrawer.nextRound(round.town.year() == 2 ? Town.asReleased(last) : last, round.frame));
    }

    /** The census is two years old at the first listing, and the new blocks of the second round get a first stage of their own. */
    @ParameterizedTest
    @CsvSource({"FIXED, 7, 10", "RATE, 5, 4"})
    void aPanelFromListings(TakeRule rule, int take, int rounds) {
        Town census = Town.of(45, 20);
        Town first = new Town(
                census.next(0).next(0).homes().stream()
                        .map(home -> new Town.Home("H" + home.id(), home.block(), home.income()))
                        .toList(),
                1);
        List<Town> years = Stream.concat(Stream.of(first), first.next(6).years(rounds - 1, 0).stream())
                .toList();
        SamplingFrame blocks = census.blocks();
        SamplingFrame born = years.get(1).where(home -> home.block() >= 1000).blocks();
        SamplingFrame listing = first.frame();
        follow(
                "listing with " + rule,
                years,
                seed -> ListingDrawer.after(SampleDrawer.ofSize(16)
                                .proportionalTo("households")
                                .draw(blocks, seed)
                                .design())
                        .withTake(take)
                        .with(rule)
                        .draw(listing, seed),
                (last, round) -> (round.town.year() == 2
                                ? NextRound.after(last)
                                        .withNewClusters(SampleDrawer.ofSize(3)
                                                .draw(born, -last.seed() - 1)
                                                .design())
                                : NextRound.after(last))
                        .draw(round.frame));
    }
}
