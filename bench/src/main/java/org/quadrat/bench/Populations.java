package org.quadrat.bench;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.evaluation.DesignKind;
import org.quadrat.design.evaluation.Setting;
import org.quadrat.design.mapping.CheckedMap;
import org.quadrat.design.mapping.MapMaker;
import org.quadrat.design.mapping.PriorRound;
import org.quadrat.design.round.DesignedRound;
import org.quadrat.design.round.FieldConditions;
import org.quadrat.design.round.SurveyDesigner;
import org.quadrat.io.Tables;
import org.quadrat.sampling.allocation.Goal;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.estimation.Stage;
import org.quadrat.sampling.fieldwork.SamplingFrame;
import org.quadrat.sampling.selection.ClusterSelection;
import org.quadrat.sampling.selection.Rotation;
import org.quadrat.sampling.selection.Sample;
import org.quadrat.sampling.selection.Scheme;
import org.quadrat.sampling.selection.SelectionMethod;

/**
 * Scores designs on populations whose true values the designer never sees. The first argument is a folder with the files
 * that the manual lists, the second the number of draws, and any third a pattern for the names of the rows to run.
 */
public final class Populations {
    private static final String KING = "log(price) ~ log(area) + log(lot) + grade + year_built + view + waterfront";
    private static final String LUCAS = "log(price) ~ log(area) + year_built";

    /** The files are named {@code <stem>-frame.csv} and so on. A take of 1 means one stage. */
    private record Case(String name, String stem, String formula, int n, int take) {}

    private static final List<Case> CASES = List.of(
            new Case("Lucas County", "lucas", LUCAS, 480, 1),
            new Case("King County", "king", KING, 400, 1),
            new Case("California", "california", "log(income) ~ age + rooms + persons", 400, 1),
            new Case("Voorst", "voorst", "carbon ~ soil", 100, 1),
            new Case("Kandahar", "kandahar", "log(poppy + 1) ~ log(farmland + 1)", 60, 1),
            new Case("Switzerland, buildings", "swiss", "log(buildings + 1) ~ log(population) + log(hectares)", 200, 1),
            new Case("Switzerland, woods", "swiss", "log(woods + 1) ~ log(population) + log(hectares)", 200, 1),
            new Case("Made-up town, rent", "awkward/town", "log(rent) ~ log(area) + type", 100, 1),
            new Case("Made-up town, rain with zeros", "awkward/town", "log(rain + 0.01) ~ 1", 100, 1),
            new Case("Made-up town, a percentage", "awkward/town", "pct ~ log(area) + type", 100, 1),
            new Case("Made-up town, poor or not", "awkward/town", "poor ~ log(area) + type", 100, 1),
            new Case("Made-up town, profit or loss", "awkward/town", "profit ~ log(area) + type", 100, 1),
            new Case("Two stages, Lucas County", "lucas", LUCAS, 240, 6),
            new Case("Two stages, King County", "king", KING, 300, 6));

    private static final String AREAS = "Two stages, Lucas County's enumeration areas";
    private static final int HEIS_DRAWS = 3000;

    private Populations() {}

    public static void main(String[] arguments) {
        Path folder = Path.of(arguments[0]);
        int draws = Integer.parseInt(arguments[1]);
        System.out.println(
                "| Population | n | Efficiency | Against HEIS | Promised over true | Estimated over true | Coverage |\n|---|---|---|---|---|---|---|");
        CASES.stream()
                .filter(each -> arguments.length < 3
                        || Pattern.compile(arguments[2]).matcher(each.name).find())
                .forEach(each -> score(each, folder, draws));
        if (arguments.length < 3 || Pattern.compile(arguments[2]).matcher(AREAS).find()) {
            scoreAreas(folder, draws);
        }
    }

    /** Each draw of enumeration areas is followed by one of households from the listing. */
    private static void scoreAreas(Path folder, int draws) {
        DesignedRound round = SurveyDesigner.forGoal(Goal.sampleSize(240))
                .with(FieldConditions.inListedAreas("ea", "households"))
                .design(
                        SamplingFrame.of(Tables.read(folder.resolve("lucas-areas.csv"))),
                        PriorRound.of(Tables.read(folder.resolve("lucas-areas-prior.csv")))
                                .weightedBy("weight"),
                        List.of(Formula.parse("log(price) ~ log(mean_area) + mean_year")),
                        1);
        Table listing = Tables.read(folder.resolve("lucas-listing.csv"));
        Groups areas = listing.groups("ea");
        double[] truth = listing.numbers("price");
        print(
                AREAS,
                240,
                round,
                truth,
                draws,
                random -> {
                    Sample first = round.scheme().draw(random);
                    UniformRandomProvider generator =
                            random.stream("households").generator();
                    List<int[]> listed = Arrays.stream(first.units())
                            .mapToObj(unit -> areas.members(
                                    areas.indexOf(round.sample().frame().idOf(unit))))
                            .toList();
                    List<int[]> taken = listed.stream()
                            .map(rows -> Vectors.select(
                                    rows, Vectors.randomSubset(rows.length, Math.min(6, rows.length), generator)))
                            .toList();
                    int[] rows = taken.stream().flatMapToInt(Arrays::stream).toArray();
                    int[] cluster = IntStream.range(0, taken.size())
                            .flatMap(c -> Arrays.stream(taken.get(c)).map(row -> c))
                            .toArray();
                    Stage second = Stage.ofUnits(rows.length)
                            .withProbabilities(Vectors.of(
                                    rows.length,
                                    k -> (double) taken.get(cluster[k]).length / listed.get(cluster[k]).length));
                    return first.design()
                            .subsampled(cluster, areas.select(rows), second)
                            .observe(Vectors.select(truth, rows))
                            .mean();
                },
                round.clusters().map(any -> heisVariance(areas, truth, 40)));
    }

    /** The HEIS scheme's true variance, by simulation: clusters in proportion to size, and six households in each. */
    private static double heisVariance(Groups clusters, double[] truth, int count) {
        Scheme scheme = Setting.of(truth.length, 6 * count, 1)
                .withClusters(clusters, Rotation.HEIS, ClusterSelection.SIZE)
                .prepare(List.of(DesignKind.HEIS), RandomStreams.of(1), Execution.standard())
                .get(0)
                .scheme();
        return Vectors.variance(Vectors.of(
                HEIS_DRAWS,
                r -> scheme.draw(RandomStreams.of(r)).observeFrame(truth).mean().value()));
    }

    private static void score(Case each, Path folder, int draws) {
        SamplingFrame frame = SamplingFrame.of(Tables.read(folder.resolve(each.stem + "-frame.csv")));
        Formula formula = Formula.parse(each.formula);
        Table hidden =
                Tables.read(folder.resolve(each.stem + (each.stem.equals("lucas") ? "-population.csv" : "-truth.csv")));
        double[] truth = frame.table()
                .only("id")
                .join("id", hidden, "id")
                .numbers(formula.responseScale().quantity());
        CheckedMap map = MapMaker.standard()
                .map(
                        frame,
                        PriorRound.of(Tables.read(folder.resolve(each.stem + "-prior.csv"))),
                        formula,
                        RandomStreams.of(1));
        SurveyDesigner designer = SurveyDesigner.forGoal(Goal.sampleSize(each.n));
        designer = each.take == 1
                ? designer
                : designer.with(FieldConditions.inClusters("block").withTake(each.take));
        DesignedRound round = designer.with(SelectionMethod.BALANCED).design(frame, List.of(map), 1);
        print(
                each.name,
                each.n,
                round,
                truth,
                draws,
                random -> round.scheme().draw(random).observeFrame(truth).mean(),
                round.clusters().map(any -> heisVariance(frame.table().groups("block"), truth, each.n / each.take)));
    }

    private static void print(
            String name,
            int n,
            DesignedRound round,
            double[] truth,
            int draws,
            Function<RandomStreams, Estimate> survey,
            Optional<Double> heis) {
        List<Estimate> estimates =
                Execution.standard().map("Drawing", draws, r -> survey.apply(RandomStreams.of(2).stream(r)));
        double mean = Vectors.mean(truth);
        double mse = Vectors.sum(draws, r -> Vectors.square(estimates.get(r).value() - mean)) / draws;
        System.out.printf(
                Locale.ROOT,
                "| %s | %d | %.1f | %s | %.2f | %.2f | %.1f%% |%n",
                name,
                n,
                Vectors.variance(truth) * (1.0 / n - 1.0 / truth.length) / mse,
                heis.map(variance -> Text.fixed(variance / mse, 1)).orElse(""),
                round.promise().standardError() / Math.sqrt(mse),
                Math.sqrt(Vectors.sum(draws, r -> estimates.get(r).variance()) / draws / mse),
                100.0
                        * estimates.stream()
                                .filter(estimate -> estimate.lower() <= mean && mean <= estimate.upper())
                                .count()
                        / draws);
    }
}
