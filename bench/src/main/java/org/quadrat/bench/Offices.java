package org.quadrat.bench;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.mapping.PriorRound;
import org.quadrat.design.round.DesignedRound;
import org.quadrat.design.round.FieldConditions;
import org.quadrat.design.round.SurveyDesigner;
import org.quadrat.io.Tables;
import org.quadrat.sampling.allocation.AllocationMethod;
import org.quadrat.sampling.allocation.Allocator;
import org.quadrat.sampling.allocation.Goal;
import org.quadrat.sampling.allocation.Strata;
import org.quadrat.sampling.allocation.Stratum;
import org.quadrat.sampling.estimation.Auxiliaries;
import org.quadrat.sampling.fieldwork.FieldSchedule;
import org.quadrat.sampling.fieldwork.SamplingFrame;
import org.quadrat.sampling.fieldwork.TakeRule;
import org.quadrat.sampling.internal.panel.AreaFrame;
import org.quadrat.sampling.internal.panel.AreaRotation;
import org.quadrat.sampling.internal.panel.Schedule;
import org.quadrat.sampling.internal.panel.Turns;
import org.quadrat.sampling.internal.planning.Shares;
import org.quadrat.sampling.selection.Sample;
import org.quadrat.sampling.selection.Scheme;
import org.quadrat.sampling.selection.Selection;
import org.quadrat.sampling.selection.StagedScheme;

/**
 * Scores designs in two stages against a good office's, on real incomes that the designer never sees. The arguments are a
 * folder with the files {@code <stem>-areas.csv}, {@code -prior.csv} and {@code -truth.csv}, and the number of draws. The
 * first stage is simulated, and the second is exact.
 */
public final class Offices {
    static final String IRAN = " ~ place + mean_members + mean_rooms + mean_floor_area + mean_car + mean_literate";
    private static final String NZ = " ~ place + log(old_median) + bedrooms + one_parent";
    private static final String SAO_PAULO = " ~ place + slum + members + under6 + head_age + literate + sewer";
    private static final int TAKE = 6;
    private static final int PANELS = 4;
    private static final int OFFICE_DRAWS = 6000;
    private static final FieldConditions AREAS = FieldConditions.inListedAreas("ea", "households");

    private final Table areas;
    private final Table truth;
    private final PriorRound prior;
    private final double[] listed;
    private final String model;
    private final List<String> variables;
    private final int n;

    private Offices(Path folder, String stem, String truthName, String mean, String model, int n) {
        areas = Tables.read(folder.resolve(stem + "-areas.csv"));
        truth = Tables.read(folder.resolve(truthName + ".csv"));
        Table last = Tables.read(folder.resolve(stem + "-prior.csv"));
        prior = last.has("listed")
                ? PriorRound.of(last).weightedBy("weight").withListedCounts("listed")
                : PriorRound.of(last).weightedBy("weight");
        listed = truth.numbers("households");
        variables = List.of(mean, "poor");
        this.model = model;
        this.n = n;
    }

    public static void main(String[] arguments) {
        Path folder = Path.of(arguments[0]);
        int draws = Integer.parseInt(arguments[1]);
        System.out.println(
                "| Population, and what is named | Quadrat | As its report states | Simple random | HEIS scheme | Promised over true |\n|---|---|---|---|---|---|");
        Offices saoPaulo = new Offices(folder, "saopaulo", "saopaulo-truth", "income", SAO_PAULO, 2400);
        saoPaulo.score("S\u00e3o Paulo, income", 1, AREAS, draws);
        Offices nz = new Offices(folder, "nz", "nz-truth", "income", NZ, 2400);
        nz.score("New Zealand, both", 2, AREAS, draws);
        nz.score("The same, with shared takes", 2, AREAS.with(TakeRule.SHARED), draws);
        nz.scoreRotated("With fixed takes, in the fifth round of four panels", draws / 2);
        Offices iran = new Offices(folder, "iran", "iran-areas-truth", "expenditure", IRAN, 1200);
        iran.score("Iran, expenditure", 1, AREAS, draws);
        iran.score("Iran, both", 2, AREAS, draws);
        iran.scoreRotated("The same, in the fifth round of four panels", draws);
        FieldChain chain = new FieldChain(folder);
        DesignedRound asked = chain.design(true);
        iran.print(
                "The same, with four questions at the listing",
                asked,
                asked.rehearse(SamplingFrame.of(chain.households), draws, Execution.standard())
                        .errors()
                        .head(2)
                        .numbers("root_mean_squared_error"));
        chain.printCoverage(draws);
    }

    private DesignedRound design(int named, FieldConditions field, FieldSchedule schedule) {
        return SurveyDesigner.forGoal(Goal.sampleSize(n))
                .with(field)
                .with(schedule)
                .design(
                        SamplingFrame.of(areas, "ea"),
                        prior,
                        variables.stream()
                                .limit(named)
                                .map(each -> Formula.parse(each + model))
                                .toList(),
                        1);
    }

    /** By then every panel of the first round has been replaced. */
    private void scoreRotated(String name, int draws) {
        DesignedRound round = design(2, AREAS, FieldSchedule.standard().withPanels(PANELS));
        AreaFrame frame = round.sample().design().rotation().orElseThrow().frame();
        print(
                name,
                round,
                errors(
                        random -> {
                            Sample first = round.scheme().draw(random);
                            Schedule panels = new Schedule(PANELS, 0, Map.of())
                                    .over(
                                            first.design(),
                                            Arrays.stream(first.units())
                                                    .mapToObj(frame.ids()::get)
                                                    .toList(),
                                            random);
                            AreaRotation.Round now = new AreaRotation.Round(
                                    first,
                                    panels,
                                    AreaRotation.begun(
                                            frame, Turns.behind(new double[listed.length], area -> false), panels));
                            for (int year = 0; year < PANELS; year++) {
                                now = now.state()
                                        .next(
                                                now.schedule(),
                                                new AreaFrame.Updated(frame, Vectors.indices(listed.length)),
                                                random.stream(year));
                            }
                            return now.sample();
                        },
                        draws,
                        false));
    }

    private void score(String name, int named, FieldConditions field, int draws) {
        DesignedRound round = design(named, field, FieldSchedule.standard());
        boolean shared = round.sample().design().description().containsKey("take_rule");
        print(name, round, errors(round.scheme(), draws, shared));
    }

    private void print(String name, DesignedRound round, double[] own) {
        double[] office = errors(conventional(), OFFICE_DRAWS, false);
        Table stated = round.comparison().orElseThrow().toTable();
        UnaryOperator<double[]> ratios = errors -> Vectors.of(2, k -> errors[k] / office[k]);
        System.out.println(Stream.of(
                                ratios.apply(own),
                                Vectors.of(
                                        2,
                                        k -> stated.where("variable", variables.get(k))
                                                .numbers("ratio")[0]),
                                ratios.apply(simpleRandom()),
                                ratios.apply(errors(heis(), OFFICE_DRAWS, false)))
                        .map(pair -> Text.fixed(pair[0], 2) + ", " + Text.fixed(pair[1], 2))
                        .collect(Collectors.joining(" | ", "| " + name + " | ", " | "))
                // Last round's prices may have been lower, so CVs are compared.
                + Text.fixed(round.promise().cv().orElseThrow() * mean(0) / own[0], 2) + " |");
    }

    private double mean(int variable) {
        return Vectors.dot(listed, truth.numbers(variables.get(variable))) / Vectors.sum(listed);
    }

    /** Each variable's root mean squared error. Shared takes follow weight times listed count, which approximates the real rule. */
    private double[] errors(Scheme scheme, int draws, boolean shared) {
        List<Sample> samples =
                Execution.standard().map("Drawing", draws, r -> scheme.draw(RandomStreams.of(2).stream(r)));
        return Vectors.of(2, k -> {
            double[] means = truth.numbers(variables.get(k));
            double[] sd = truth.numbers(variables.get(k) + "_sd");
            double overall = mean(k);
            return Math.sqrt(samples.stream()
                    .mapToDouble(sample -> {
                        int[] units = sample.units();
                        double[] weights = sample.design().weights();
                        double[] sizes = Vectors.of(units.length, c -> weights[c] * listed[units[c]]);
                        double[] takes = shared ? Shares.of(sizes, n, 2, 4 * TAKE) : Vectors.filled(units.length, TAKE);
                        return (Vectors.square(Vectors.sum(units.length, c -> sizes[c] * (means[units[c]] - overall)))
                                        + Vectors.sum(
                                                units.length,
                                                c -> Vectors.square(sizes[c] * sd[units[c]])
                                                        * Math.max(
                                                                0, 1.0 / Math.round(takes[c]) - 1 / listed[units[c]])))
                                / Vectors.square(Vectors.sum(sizes));
                    })
                    .average()
                    .orElseThrow());
        });
    }

    private double[] simpleRandom() {
        return Vectors.of(2, k -> {
            double[] means = truth.numbers(variables.get(k));
            double[] sd = truth.numbers(variables.get(k) + "_sd");
            double overall = mean(k);
            double size = Vectors.sum(listed);
            return Math.sqrt(Vectors.sum(
                            listed.length,
                            c -> (listed[c] - 1) * sd[c] * sd[c] + listed[c] * Vectors.square(means[c] - overall))
                    / size
                    * (1.0 / n - 1 / size));
        });
    }

    private double[] sizes() {
        return Arrays.stream(areas.numbers("households"))
                .map(count -> Math.max(TAKE, count))
                .toArray();
    }

    private Map<String, Integer> proportional(Groups strata) {
        double[] sizes = sizes();
        return Allocator.by(AllocationMethod.PROPORTIONAL)
                .allocate(
                        Strata.of(IntStream.range(0, strata.count())
                                .mapToObj(h -> Stratum.of(
                                        strata.label(h),
                                        (int) Vectors.sum(Vectors.select(sizes, strata.members(h))),
                                        1))
                                .toList()),
                        Goal.sampleSize(n / TAKE))
                .sizesByLabel();
    }

    /** Stratified by region and by urban or rural, in proportion to size from a shuffled list, and not calibrated. */
    private Scheme heis() {
        Groups strata = Groups.of(
                listed.length,
                c -> areas.column("region").label(c) + areas.column("place").label(c));
        return Selection.simpleRandom().proportionalTo(sizes()).scheme(strata, proportional(strata));
    }

    /** Regions are strata, sorted by urban or rural and then in the frame's order. That order is shaken a little, so that one list's luck does not decide. */
    private Scheme conventional() {
        Groups regions = areas.groups("region");
        Groups places = areas.groups("place");
        double[] sizes = sizes();
        Auxiliaries known = Auxiliaries.none(sizes.length).with("households", sizes, regions, region -> true);
        for (Map.Entry<String, double[]> covariate :
                Formula.parse("y" + model).columnsIn(areas).entrySet()) {
            double[] values = covariate.getValue();
            double usual = Vectors.median(
                    Arrays.stream(values).filter(Double::isFinite).toArray());
            known = known.with(
                    covariate.getKey(),
                    Vectors.of(sizes.length, c -> sizes[c] * (Double.isNaN(values[c]) ? usual : values[c])));
        }
        Auxiliaries totals = known;
        List<StagedScheme> lists = IntStream.range(0, 100)
                .mapToObj(seed -> {
                    Random shake = new Random(seed);
                    return StagedScheme.of(
                                    Selection.sortedBy(Vectors.of(
                                                    sizes.length,
                                                    c -> 2.0 * sizes.length * places.groupOf(c)
                                                            + c
                                                            + 1.5 * shake.nextGaussian()))
                                            .proportionalTo(sizes),
                                    regions,
                                    proportional(regions))
                            .calibratedOn(totals);
                })
                .toList();
        return random -> lists.get(random.stream("list").generator().nextInt(lists.size()))
                .draw(random);
    }
}
