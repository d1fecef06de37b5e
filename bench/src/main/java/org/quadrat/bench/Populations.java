package org.quadrat.bench;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.mapping.CheckedMap;
import org.quadrat.design.mapping.MapMaker;
import org.quadrat.design.mapping.PriorRound;
import org.quadrat.design.round.DesignedRound;
import org.quadrat.design.round.FieldConditions;
import org.quadrat.design.round.SurveyDesigner;
import org.quadrat.io.Tables;
import org.quadrat.sampling.allocation.Goal;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.fieldwork.SamplingFrame;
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
            new Case("Lucas County, area only", "lucas", "log(price) ~ log(area)", 480, 1),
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
            new Case("Two stages, Lucas County, area only", "lucas", "log(price) ~ log(area)", 240, 6),
            new Case("Two stages, King County", "king", KING, 300, 6));

    private Populations() {}

    public static void main(String[] arguments) {
        Path folder = Path.of(arguments[0]);
        int draws = Integer.parseInt(arguments[1]);
        System.out.println("| Population | n | Selection | Efficiency | Promised over true | Estimated over true | Coverage |\n|---|---|---|---|---|---|---|");
        CASES.stream().filter(each -> arguments.length < 3 || Pattern.compile(arguments[2]).matcher(each.name).find()).forEach(each -> score(each, folder, draws));
    }

    private static void score(Case each, Path folder, int draws) {
        SamplingFrame frame = SamplingFrame.of(Tables.read(folder.resolve(each.stem + "-frame.csv")));
        Formula formula = Formula.parse(each.formula);
        Table hidden = Tables.read(folder.resolve(each.stem + (each.stem.equals("lucas") ? "-population.csv" : "-truth.csv")));
        double[] truth = frame.table().only("id").join("id", hidden, "id").numbers(formula.responseScale().quantity());
        CheckedMap map = MapMaker.standard().map(frame, PriorRound.of(Tables.read(folder.resolve(each.stem + "-prior.csv"))), formula, RandomStreams.of(1));
        SurveyDesigner designer = SurveyDesigner.forGoal(Goal.sampleSize(each.n));
        designer = each.take == 1 ? designer : designer.with(FieldConditions.inClusters("block").withTake(each.take));
        for (SelectionMethod method : each.take == 1 && Boolean.getBoolean("plain") ? List.of(SelectionMethod.SRS, SelectionMethod.BALANCED) : List.of(SelectionMethod.BALANCED)) {
            DesignedRound round = designer.with(method).design(frame, List.of(map), 1);
            List<Estimate> estimates = Execution.standard().map("Drawing", draws, r -> round.scheme().draw(RandomStreams.of(2).stream(r)).observeFrame(truth).mean());
            double mean = Vectors.mean(truth);
            double mse = Vectors.sum(draws, r -> Vectors.square(estimates.get(r).value() - mean)) / draws;
            System.out.printf(Locale.ROOT, "| %s | %d | %s | %.2f | %.2f | %.2f | %.1f%% |%n", each.name, each.n, Text.label(method),
                    Vectors.variance(truth) * (1.0 / each.n - 1.0 / truth.length) / mse, round.promise().standardError() / Math.sqrt(mse),
                    Math.sqrt(Vectors.sum(draws, r -> estimates.get(r).variance()) / draws / mse),
                    100.0 * estimates.stream().filter(estimate -> estimate.lower() <= mean && mean <= estimate.upper()).count() / draws);
        }
    }
}
