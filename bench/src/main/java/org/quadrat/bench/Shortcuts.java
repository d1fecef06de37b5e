package org.quadrat.bench;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.sampling.ArraySampler;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.mapping.MapMaker;
import org.quadrat.design.mapping.PriorRound;
import org.quadrat.design.round.RoundGoal;
import org.quadrat.design.round.SurveyDesigner;
import org.quadrat.io.Tables;
import org.quadrat.kriging.mapping.MapTrend;
import org.quadrat.kriging.mapping.Mapper;
import org.quadrat.sampling.allocation.Allocation;
import org.quadrat.sampling.allocation.Goal;
import org.quadrat.sampling.allocation.Strata;
import org.quadrat.sampling.fieldwork.SamplingFrame;

/**
 * Measures what a large design's shortcuts cost. Each population is designed with and without them, and both designs are scored
 * by their exact variance on the true values. The argument is the folder of a {@link Nation} of a million.
 */
public final class Shortcuts {

    private static final int SPLITS = 10;

    /** Shifted copies of Lucas County make a frame large enough for the quick search, with real prices. */
    private static final int COPIES = 4;

    private Shortcuts() {}

    public static void main(String[] arguments) {
        System.out.println(
                "| Population | Designs | Loss of efficiency | Its standard error | Change in the promise |\n|---|---|---|---|---|");
        Table houses = Tables.read(Path.of("examples/lucas/population.csv"));
        Formula price = Formula.parse("log(price) ~ log(area) + year_built");
        print(
                "Lucas County, from 2,000 sales, against kriging from all",
                SPLITS,
                split -> compare(houses, 2000, price, 1, Optional.empty(), split));
        Table copied = copies(houses);
        print(
                "Four copies of it as domains, from 6,000 sales",
                SPLITS / 2,
                split -> compare(copied, 6000, price, COPIES, Optional.of("copy"), split));
        Path folder = Path.of(arguments[0]);
        Table frame = Tables.read(folder.resolve("frame.csv"));
        print(
                "A made-up million, by province",
                1,
                split -> compare(
                        frame,
                        Tables.read(folder.resolve("prior.csv")),
                        Tables.read(folder.resolve("truth.csv")).numbers("rent"),
                        Formula.parse("log(rent) ~ log(area)"),
                        Mapper.standard(),
                        38_000,
                        Optional.of("province")));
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

    private static double[] compare(
            Table population, int observed, Formula formula, int counties, Optional<String> domain, int split) {
        int[] rows = ArraySampler.shuffle(RandomStreams.of(split).generator(), Vectors.indices(population.rowCount()));
        Table frame = population.select(Arrays.copyOfRange(rows, observed, rows.length));
        return compare(
                frame,
                population.select(Arrays.copyOf(rows, observed)),
                frame.numbers("price"),
                formula,
                Mapper.standard().withAllObservations(),
                480 * counties,
                domain);
    }

    /** Returns the ratios, with the shortcuts over without, of the true variance and of the promised standard error. */
    private static double[] compare(
            Table frame, Table prior, double[] truth, Formula formula, Mapper exact, int n, Optional<String> domain) {
        RoundGoal whole = RoundGoal.of(Goal.sampleSize(n));
        SurveyDesigner designer = SurveyDesigner.forGoal(domain.map(whole::by).orElse(whole));
        MapMaker linear = MapMaker.standard().with(MapTrend.LINEAR);
        List<Allocation> designs = Stream.of(
                        designer.with(linear), designer.with(linear.with(exact)).thorough())
                .map(each -> each.design(SamplingFrame.of(frame), PriorRound.of(prior), List.of(formula), 1)
                        .allocation())
                .toList();
        double[] variances = designs.stream()
                .mapToDouble(design -> {
                    Groups strata = design.strata().membership().orElseThrow();
                    int[] sizes = strata.labels().stream()
                            .mapToInt(design.sizesByLabel()::get)
                            .toArray();
                    return Vectors.square(
                            Allocation.of(Strata.of(strata, truth), sizes).standardError());
                })
                .toArray();
        return new double[] {
            variances[0] / variances[1],
            designs.get(0).standardError() / designs.get(1).standardError()
        };
    }

    private static void print(String name, int designs, IntFunction<double[]> compare) {
        List<double[]> ratios = IntStream.range(0, designs).mapToObj(compare).toList();
        double[] losses = Vectors.of(designs, k -> 100 * (1 - 1 / ratios.get(k)[0]));
        System.out.println("| " + name + " | " + designs + " | " + Text.fixed(Vectors.mean(losses), 2) + "% | "
                + (designs > 1 ? Text.fixed(Math.sqrt(Vectors.variance(losses) / designs), 2) + "%" : "") + " | "
                + Text.fixed(100 * (Vectors.sum(designs, k -> ratios.get(k)[1]) / designs - 1), 2) + "% |");
    }
}
