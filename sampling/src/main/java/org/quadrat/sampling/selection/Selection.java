package org.quadrat.sampling.selection;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.geometry.Points;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.allocation.Allocation;
import org.quadrat.sampling.estimation.Spread;
import org.quadrat.sampling.estimation.Stage;
import org.quadrat.sampling.estimation.SurveyDesign;
import org.quadrat.sampling.estimation.VarianceForm;
import org.quadrat.sampling.internal.calibration.KnownTotals;

/** How units are chosen within each stratum. The sample size is fixed, and no unit is chosen twice. */
public final class Selection extends CopyOnChange<Selection> implements Serializable {
    private static final long serialVersionUID = 1L;

    private final SelectionMethod method;
    private final @Nullable Spread spread;
    private double @Nullable [] sizes;
    private double @Nullable [] order;
    private double[][] balance = new double[0][];
    private @Nullable Chances given;

    private Selection(SelectionMethod method, @Nullable Spread spread) {
        this.method = method;
        this.spread = spread;
    }

    /** With {@link #proportionalTo}, this is systematic selection from a randomly ordered list. */
    public static Selection simpleRandom() {
        return new Selection(SelectionMethod.SRS, null);
    }

    /** Every (N/n)th unit in the frame's order, from a random start. The interval need not be whole. */
    public static Selection systematic() {
        return new Selection(SelectionMethod.SYSTEMATIC, null);
    }

    /** The local pivotal method, which keeps similar units from being chosen together. */
    public static Selection pivotal(Spread spread) {
        return new Selection(SelectionMethod.PIVOTAL, spread);
    }

    /**
     * Systematic selection from each stratum's list, sorted by these values. That stratifies the sample implicitly, and its
     * variance comes from differences between successive units.
     */
    public static Selection sortedBy(double[] values) {
        return systematic().changed(copy -> copy.order = Require.allFinite(values, "The value to sort by"));
    }

    /**
     * The cube method: in each stratum, the sample's weighted totals of these variables come as close to the frame's as
     * whole units allow. With a spread it is the local cube method, which also keeps neighbours from being chosen together.
     * Follow it with {@link Sample#calibrated}, which removes the last imbalance and lets the variance show the gain.
     *
     * @param variables each has a value for every frame unit. Put the most important first
     */
    public static Selection balanced(List<double[]> variables, Optional<Spread> spread) {
        return new Selection(SelectionMethod.BALANCED, spread.orElse(null))
                .changed(copy -> copy.balance = variables.stream()
                        .map(values -> Require.allFinite(values, "The balancing variable"))
                        .toArray(double[][]::new));
    }

    /** Makes probabilities proportional to a size that every frame unit has, and caps them at 1. */
    public Selection proportionalTo(double[] unitSizes) {
        return changed(copy -> copy.sizes = Require.all(unitSizes, size -> size > 0, "The size", "above 0"));
    }

    /** The same for probabilities that add up to each stratum's sample. A size far above the others makes a unit certain, whatever rounding does to the sums. */
    @Internal
    public Selection withProbabilities(double[] probabilities) {
        return proportionalTo(Arrays.stream(probabilities)
                .map(probability -> probability == 1 ? 1e3 : probability)
                .toArray());
    }

    /** Selects by these chances, whose expectations over the earlier samples are this selection's own probabilities. */
    Selection given(Chances chances) {
        return changed(copy -> copy.given = chances);
    }

    /** All that this selection knows of a frame's units. It keeps the balancing variables that are among the totals. */
    FrameDesign over(Groups strata, int[] counts, Optional<KnownTotals> totals) {
        List<double[]> columns = totals.stream()
                .flatMap(known -> IntStream.range(0, known.names().size()).mapToObj(known::column))
                .toList();
        return new FrameDesign(
                strata,
                new Stratified(strata, counts, "unit").probabilities,
                method,
                Optional.ofNullable(spread),
                Optional.ofNullable(order),
                totals,
                Arrays.stream(balance)
                        .flatMap(values -> IntStream.range(0, columns.size())
                                .filter(k -> IntStream.range(0, values.length)
                                        .allMatch(unit -> values[unit] == columns.get(k)[unit]))
                                .limit(1)
                                .boxed())
                        .toList());
    }

    /** Draws from strata that know their units. */
    public Sample draw(Allocation allocation, RandomStreams random) {
        return scheme(allocation).draw(random);
    }

    public Scheme scheme(Allocation allocation) {
        Groups strata = allocation
                .strata()
                .membership()
                .orElseThrow(() -> new InputException(
                        "These strata are only summaries. To draw a sample, give the stratum of each frame unit."));
        return scheme(strata, allocation.sizesByLabel());
    }

    /** For n units of a frame without strata. */
    public Scheme scheme(int frameSize, int n) {
        Groups everyone = Groups.single(Require.atLeast(1, frameSize, "The size of the frame"));
        return scheme(everyone, Map.of(everyone.label(0), n));
    }

    /** For a given number of units from each stratum. Every stratum needs a number, and every number a stratum. */
    public Scheme scheme(Groups strata, Map<String, Integer> sampleSizes) {
        return scheme(strata, sampleSizes, "unit");
    }

    /** The noun says, in messages, what is being drawn. */
    Scheme scheme(Groups strata, Map<String, Integer> sampleSizes, String noun) {
        if (sizes != null) {
            Require.sameSize(strata.rowCount(), sizes.length, "sizes");
        }
        if (spread != null) {
            Require.sameSize(strata.rowCount(), spread.size(), "locations");
        }
        Stream.concat(Arrays.stream(balance), Stream.ofNullable(order))
                .forEach(values -> Require.sameSize(strata.rowCount(), values.length, "values"));
        return new Stratified(strata, SampleSizes.inOrderOf(strata, sampleSizes, noun), noun);
    }

    private final class Stratified implements Scheme {
        private final Groups strata;
        private final int[] counts;
        private final List<Function<UniformRandomProvider, int[]>> selectors = new ArrayList<>();
        private final int[][] members;
        private final double[] probabilities;
        private final List<Notice> notices = new ArrayList<>();

        Stratified(Groups strata, int[] counts, String noun) {
            this.strata = strata;
            this.counts = counts;
            members = IntStream.range(0, counts.length)
                    .mapToObj(strata::members)
                    .map(units ->
                            order == null ? units : Vectors.select(units, Vectors.order(Vectors.select(order, units))))
                    .toArray(int[][]::new);
            probabilities = new double[strata.rowCount()];
            List<String> lonely = new ArrayList<>();
            long certain = 0;
            for (int h = 0; h < counts.length; h++) {
                double rate = (double) counts[h] / members[h].length;
                double[] own = sizes == null
                        ? Vectors.of(members[h].length, i -> rate)
                        : InclusionProbabilities.proportionalTo(Vectors.select(sizes, members[h]), counts[h]);
                for (int i = 0; i < own.length; i++) {
                    probabilities[members[h][i]] = own[i];
                }
                selectors.add(
                        given == null
                                ? selector(members[h], own, counts[h], own)
                                : conditional(members[h], own, given.in(strata.label(h), members[h], counts[h])));
                long taken = Arrays.stream(own).filter(p -> p == 1).count();
                certain += rate < 1 ? taken : 0;
                if (counts[h] - taken == 1) {
                    lonely.add(strata.label(h));
                }
            }
            if (certain > 0) {
                notices.add(Notice.approximation(
                        "Too large to miss, and so taken with certainty: " + Text.count(certain, noun) + "."));
            }
            if (!lonely.isEmpty()) {
                notices.add(Notice.warning("Only one " + noun + " is drawn at random from "
                        + (counts.length == 1 ? "the frame" : "stratum " + Text.list(lonely))
                        + ", which is too few to estimate a variance."));
            }
        }

        /** Chances need not add up to a whole number. A stand-in takes what is lacking, and is never reported. */
        private Function<UniformRandomProvider, int[]> conditional(int[] units, double[] own, double[] chances) {
            int[] open = Vectors.where(units.length, i -> chances[i] > 0);
            int n = (int) Math.ceil(Vectors.sum(chances) - 1e-7);
            if (n == 0) {
                return random -> new int[0];
            }
            double lacking = n - Vectors.sum(chances);
            int[] rows = Arrays.copyOf(open, open.length + (lacking > 1e-7 ? 1 : 0));
            Arrays.fill(rows, open.length, rows.length, open[open.length / 2]);
            Function<UniformRandomProvider, int[]> selector = selector(
                    Vectors.select(units, rows),
                    Vectors.of(rows.length, k -> k < open.length ? chances[rows[k]] : lacking),
                    n,
                    Vectors.select(own, rows));
            return random -> Arrays.stream(selector.apply(random))
                    .filter(k -> k < open.length)
                    .map(k -> open[k])
                    .toArray();
        }

        /** Selects n units by their chances. The balance is that of the totals under the weights 1/stated. */
        private Function<UniformRandomProvider, int[]> selector(int[] units, double[] own, int n, double[] stated) {
            Points points = spread == null ? null : spread.points().select(units);
            if (method == SelectionMethod.BALANCED) {
                return new Cube(
                        own,
                        n,
                        Arrays.stream(balance)
                                .map(values -> Vectors.of(units.length, i -> values[units[i]] * (own[i] / stated[i])))
                                .toArray(double[][]::new),
                        points)::select;
            }
            if (points != null) {
                return new LocalPivotal(points, own, n)::select;
            }
            if (method == SelectionMethod.SRS && sizes == null && given == null) {
                return random -> Vectors.randomSubset(own.length, n, random);
            }
            return random -> Systematic.select(own, n, method == SelectionMethod.SRS, random);
        }

        @Override
        public Sample draw(RandomStreams random) {
            RandomStreams streams = random.stream("selection");
            int[] units = IntStream.range(0, counts.length)
                    .flatMap(h -> Arrays.stream(selectors
                                    .get(h)
                                    .apply(streams.stream(strata.label(h)).generator()))
                            .map(i -> members[h][i]))
                    .sorted()
                    .toArray();
            double[] chosen = Vectors.select(probabilities, units);
            Stage stage =
                    Stage.ofUnits(units.length).within(strata.select(units)).withProbabilities(chosen);
            // Where chances let a stratum's sample differ from its plan, its weights make up for that.
            int[] drawn = new int[counts.length];
            int[] planned = counts.clone();
            for (int unit : units) {
                drawn[strata.groupOf(unit)] += probabilities[unit] < 1 ? 1 : 0;
                planned[strata.groupOf(unit)] -= probabilities[unit] < 1 ? 0 : 1;
            }
            SurveyDesign design = SurveyDesign.of(
                    Vectors.of(
                            units.length,
                            i -> chosen[i] == 1
                                    ? 1
                                    : (double) planned[strata.groupOf(units[i])]
                                            / drawn[strata.groupOf(units[i])]
                                            / chosen[i]),
                    List.of(order == null ? stage : stage.inOrder(Vectors.select(order, units))));
            if (spread != null) {
                design = design.with(VarianceForm.local(spread.select(units)));
            } else if (method == SelectionMethod.SYSTEMATIC) {
                design = design.with(VarianceForm.systematic());
            }
            return new Sample(units, chosen, design, notices);
        }
    }
}
