package org.quadrat.bench;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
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
import org.quadrat.sampling.allocation.Goal;
import org.quadrat.sampling.analysis.Measure;
import org.quadrat.sampling.analysis.SurveyEstimator;
import org.quadrat.sampling.analysis.TableCell;
import org.quadrat.sampling.estimation.Calibration;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.fieldwork.DrawnDesign;
import org.quadrat.sampling.fieldwork.DrawnSample;
import org.quadrat.sampling.fieldwork.ListingDrawer;
import org.quadrat.sampling.fieldwork.NextRound;
import org.quadrat.sampling.fieldwork.ResponseClasses;
import org.quadrat.sampling.fieldwork.SamplingFrame;
import org.quadrat.sampling.weighting.WeightedRound;
import org.quadrat.sampling.weighting.Weighter;

/**
 * Takes repeated samples of Iran's households through the listing, vacancy, nonresponse, weighting and a later round, and
 * counts how often their intervals cover. One dwelling in twelve is vacant. A quarter of the urban households and a tenth of
 * the rural ones do not respond.
 */
final class FieldChain {
    private static final List<String> QUESTIONS = List.of("members", "rooms", "floor_area", "car");
    private static final List<Measure> MEASURES =
            List.of(Measure.mean("expenditure"), Measure.mean("poor"), Measure.quantile("expenditure", 0.5));

    final Table households;
    private final Table areas;
    private final Table prior;
    private final Groups areaOf;
    private final Table totals;
    private final double[] truths;

    FieldChain(Path folder) {
        areas = Tables.read(folder.resolve("iran-areas.csv"));
        prior = Tables.read(folder.resolve("iran-prior.csv"));
        Table all = Tables.read(folder.resolve("iran-listing.csv"))
                .join("id", Tables.read(folder.resolve("iran-truth.csv")).only("id", "expenditure", "poor"), "id")
                .join("ea", areas.only("ea", "region", "place"), "ea");
        Random random = new Random(1);
        households = all.with(
                "vacant",
                IntStream.range(0, all.rowCount())
                        .map(row -> random.nextInt(12) == 0 ? 1 : 0)
                        .toArray());
        areaOf = households.groups("ea");
        Table occupied = households.where("vacant", "0");
        Groups regions = occupied.groups("region");
        totals = Table.ofRows("totals", regions.count())
                .with("variable", Collections.nCopies(regions.count(), "region"))
                .with("level", regions.labels())
                .with("total", Vectors.of(regions.count(), regions::size));
        truths = new double[] {
            Vectors.mean(occupied.numbers("expenditure")),
            Vectors.mean(occupied.numbers("poor")),
            Vectors.median(occupied.numbers("expenditure"))
        };
    }

    DesignedRound design(boolean asks) {
        FieldConditions field = FieldConditions.inListedAreas("ea", "households");
        String model = Offices.IRAN + (asks ? " + log(members) + rooms + log(floor_area) + car" : "");
        return SurveyDesigner.forGoal(Goal.sampleSize(1200))
                .with(asks ? field.withListingCovariates(QUESTIONS) : field)
                .design(
                        SamplingFrame.of(areas, "ea"),
                        PriorRound.of(prior).weightedBy("weight"),
                        List.of(Formula.parse("expenditure" + model), Formula.parse("poor" + model)),
                        1);
    }

    void printCoverage(int draws) {
        System.out.println(
                "\n| Round | Coverage: mean, poverty rate, median | Estimated over true error | True error of the mean |\n|---|---|---|---|");
        DesignedRound plain = design(false);
        DesignedRound asked = design(true);
        print("Weighted", plain, 1, false, draws);
        print("And calibrated to regions", plain, 1, true, draws);
        print("And four questions at the listing", asked, 1, true, draws);
        print("Its third round", asked, 3, true, draws);
    }

    private void print(String name, DesignedRound design, int round, boolean calibrated, int draws) {
        List<List<Estimate>> all =
                Execution.standard().map("Surveying", draws, r -> survey(design, round, calibrated, r));
        double[] errors = Vectors.of(
                truths.length,
                k -> Math.sqrt(Vectors.sum(
                                draws, r -> Vectors.square(all.get(r).get(k).value() - truths[k]))
                        / draws));
        Function<IntFunction<String>, String> each =
                figure -> IntStream.range(0, truths.length).mapToObj(figure).collect(Collectors.joining(", "));
        System.out.println("| " + name + " | "
                + each.apply(k -> Text.percent(all.stream()
                                .filter(own -> own.get(k).lower() <= truths[k]
                                        && truths[k] <= own.get(k).upper())
                                .count()
                        / (double) draws))
                + " | "
                + each.apply(k -> Text.fixed(
                        Math.sqrt(Vectors.sum(draws, r -> all.get(r).get(k).variance()) / draws) / errors[k], 2))
                + " | " + Text.fixed(errors[0], 1) + " |");
    }

    private List<Estimate> survey(DesignedRound design, int round, boolean calibrated, int seed) {
        RandomStreams random = RandomStreams.of(3).stream(seed);
        DrawnDesign first = design.firstStageFrom(random);
        SamplingFrame listing = SamplingFrame.of(households.select(first.ids().stream()
                .flatMapToInt(id -> Arrays.stream(areaOf.members(areaOf.indexOf(id))))
                .toArray()));
        DrawnSample drawn = ListingDrawer.after(first).draw(listing, seed);
        for (int later = 1; later < round; later++) {
            drawn = NextRound.after(drawn.design()).draw(listing);
        }
        Table rows = drawn.toTable();
        UniformRandomProvider response = random.stream("response").generator();
        Table returns = rows.with(
                "status",
                IntStream.range(0, rows.rowCount())
                        .mapToObj(row -> rows.column("vacant").label(row).equals("1")
                                ? "ineligible"
                                : response.nextDouble()
                                                < (rows.column("place")
                                                                .label(row)
                                                                .equals("urban")
                                                        ? 0.25
                                                        : 0.1)
                                        ? "nonrespondent"
                                        : "respondent")
                        .toList());
        Weighter weighter = Weighter.standard().withStatus("status", Map.of()).with(ResponseClasses.inColumn("place"));
        WeightedRound weighted = (calibrated ? weighter.calibratedTo(totals, Calibration.linear()) : weighter)
                .weigh(returns, drawn.design());
        return SurveyEstimator.ofAll(MEASURES)
                .with(Execution.standard().withThreads(1))
                .estimate(weighted.toTable(), weighted.design())
                .cells()
                .stream()
                .map(TableCell::estimate)
                .toList();
    }
}
