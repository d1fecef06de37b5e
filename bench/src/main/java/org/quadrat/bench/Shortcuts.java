package org.quadrat.bench;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.sampling.ArraySampler;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.LeastSquares;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.mapping.MapMaker;
import org.quadrat.design.mapping.PriorRound;
import org.quadrat.design.round.DesignedRound;
import org.quadrat.design.round.RoundGoal;
import org.quadrat.design.round.SurveyDesigner;
import org.quadrat.io.Tables;
import org.quadrat.kriging.mapping.MapTrend;
import org.quadrat.kriging.mapping.Mapper;
import org.quadrat.sampling.allocation.Allocation;
import org.quadrat.sampling.allocation.Goal;
import org.quadrat.sampling.allocation.Strata;
import org.quadrat.sampling.fieldwork.SamplingFrame;
import org.quadrat.sampling.selection.SelectionMethod;

/**
 * Measures what a large design's shortcuts cost. Each population is designed with and without them, and both designs are scored
 * by their variance on the true values. The argument is the folder of a {@link Nation} of a million.
 */
public final class Shortcuts {
    private static final int SPLITS = 10;
    /** Forests turn the least change in their input into other trees, so their designs need more splits for the same precision. */
    private static final int BALANCED_SPLITS = 40;
    /** Shifted copies of Lucas County make a frame large enough for the quick search, with real prices. */
    private static final int COPIES = 4;

    private static final Formula PRICE = Formula.parse("log(price) ~ log(area) + year_built");

    private Shortcuts() {}

    /**
     * One design's inputs, and the true values of its frame.
     *
     * @param exact how the thorough design maps
     */
    private record Trial(Table frame, Table prior, double[] truth, Formula formula, Mapper exact, RoundGoal goal) {}

    public static void main(String[] arguments) {
        System.out.println(
                "| Population | Selection | Designs | Loss of efficiency | Its standard error | Change in the promise |\n|---|---|---|---|---|---|");
        Table houses = Tables.read(Path.of("examples/lucas/population.csv"));
        Table copied = copies(houses);
        Path folder = Path.of(arguments[0]);
        Trial nation = new Trial(
                Tables.read(folder.resolve("frame.csv")),
                Tables.read(folder.resolve("prior.csv")),
                Tables.read(folder.resolve("truth.csv")).numbers("rent"),
                Formula.parse("log(rent) ~ log(area)"),
                Mapper.standard(),
                RoundGoal.of(Goal.sampleSize(38_000)).by("province"));
        for (boolean balanced : new boolean[] {false, true}) {
            print(
                    "Lucas County, from 2,000 sales",
                    balanced,
                    balanced ? BALANCED_SPLITS : SPLITS,
                    split -> split(houses, 2000, RoundGoal.of(Goal.sampleSize(480)), split));
            print("A made-up million, by province", balanced, 1, split -> nation);
        }
        print(
                "Four copies of Lucas County as domains, from 6,000 sales",
                false,
                SPLITS / 2,
                split -> split(
                        copied,
                        6000,
                        RoundGoal.of(Goal.sampleSize(480 * COPIES)).by("copy"),
                        split));
    }

    private static Table copies(Table houses) {
        int size = houses.rowCount();
        double[] x = houses.numbers("x");
        return houses.only("y", "area", "year_built", "price")
                .select(IntStream.range(0, COPIES * size).map(row -> row % size).toArray())
                .with("x", Vectors.of(COPIES * size, row -> x[row % size] + 200_000.0 * Math.floorDiv(row, size)))
                .with(
                        "copy",
                        IntStream.range(0, COPIES * size).map(row -> row / size).toArray());
    }

    private static Trial split(Table population, int observed, RoundGoal goal, int split) {
        int[] rows = ArraySampler.shuffle(RandomStreams.of(split).generator(), Vectors.indices(population.rowCount()));
        Table frame = population.select(Arrays.copyOfRange(rows, observed, rows.length));
        return new Trial(
                frame,
                population.select(Arrays.copyOf(rows, observed)),
                frame.numbers("price"),
                PRICE,
                Mapper.standard().withAllObservations(),
                goal);
    }

    /** Returns the ratios, with the shortcuts over without, of the true variance and of the promised standard error. */
    private static double[] compare(Trial trial, boolean balanced) {
        SurveyDesigner plain = SurveyDesigner.forGoal(trial.goal);
        SurveyDesigner designer = balanced ? plain.with(SelectionMethod.BALANCED) : plain;
        MapMaker maker = MapMaker.standard().with(balanced ? MapTrend.AUTO : MapTrend.LINEAR);
        List<DesignedRound> designs = Stream.of(
                        designer.with(maker),
                        designer.with(maker.with(trial.exact)).thorough())
                .map(each -> each.design(
                        SamplingFrame.of(trial.frame), PriorRound.of(trial.prior), List.of(trial.formula), 1))
                .toList();
        double[] variances = designs.stream()
                .mapToDouble(design -> balanced
                        ? balancedVariance(design, trial.truth)
                        : stratifiedVariance(design.allocation(), trial.truth))
                .toArray();
        return new double[] {
            variances[0] / variances[1],
            designs.get(0).promise().standardError() / designs.get(1).promise().standardError()
        };
    }

    private static double stratifiedVariance(Allocation design, double[] truth) {
        Groups strata = design.strata().membership().orElseThrow();
        int[] sizes =
                strata.labels().stream().mapToInt(design.sizesByLabel()::get).toArray();
        return Vectors.square(Allocation.of(Strata.of(strata, truth), sizes).standardError());
    }

    /**
     * Deville and Tillé's (2005) approximation for a total, Σ(1/π − 1)·e², where e is what the balancing variables leave of the truth.
     * It omits the gain from strata and spreading, but has none of the noise of repeated draws, which would hide a loss of 0.5%.
     */
    private static double balancedVariance(DesignedRound design, double[] truth) {
        double[] probabilities = design.optimal().orElseThrow().probabilities();
        UnaryOperator<double[]> weighted =
                values -> Vectors.of(truth.length, i -> values[i] * Math.sqrt(1 / probabilities[i] - 1));
        double[] residuals = new LeastSquares(Stream.of(
                                probabilities,
                                Vectors.of(truth.length, i -> 1),
                                design.maps().get(0).predictions().means())
                        .map(weighted)
                        .toArray(double[][]::new))
                .residuals(weighted.apply(truth));
        return Vectors.dot(residuals, residuals);
    }

    private static void print(String name, boolean balanced, int designs, IntFunction<Trial> trial) {
        List<double[]> ratios = IntStream.range(0, designs)
                .mapToObj(k -> compare(trial.apply(k), balanced))
                .toList();
        double[] losses = Vectors.of(designs, k -> 100 * (1 - 1 / ratios.get(k)[0]));
        System.out.println("| " + name + " | " + (balanced ? "balanced" : "plain") + " | " + designs + " | "
                + Text.fixed(Vectors.mean(losses), 2) + "% | "
                + (designs > 1 ? Text.fixed(Math.sqrt(Vectors.variance(losses) / designs), 2) + "%" : "") + " | "
                + Text.fixed(100 * (Vectors.sum(designs, k -> ratios.get(k)[1]) / designs - 1), 2) + "% |");
    }
}
