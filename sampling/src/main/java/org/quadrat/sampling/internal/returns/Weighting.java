package org.quadrat.sampling.internal.returns;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Release;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.Calibration;
import org.quadrat.sampling.estimation.SurveyDesign;
import org.quadrat.sampling.internal.adjustment.WeightingStep;
import org.quadrat.sampling.internal.calibration.KnownTotals;
import org.quadrat.sampling.internal.calibration.TotalsTable;

/** A design on its way through the steps of weighting, with every unit's weight after each step. For one thread. */
public final class Weighting {
    private final int unitCount;
    private final Release release;

    /** By step, each unit's weight; 0 once it has been left out. */
    private final Map<String, double[]> weights = new LinkedHashMap<>();

    private SurveyDesign design;
    private int[] units;

    public Weighting(SurveyDesign drawn, Release release) {
        this.release = release;
        design = drawn;
        unitCount = drawn.size();
        units = Vectors.indices(unitCount);
        weights.put("design", drawn.weights());
    }

    public SurveyDesign design() {
        return design;
    }

    /** The unit of each of the design's current rows. */
    public int[] units() {
        return units;
    }

    /** The current rows whose units pass the test. */
    public int[] rowsWhere(IntPredicate test) {
        return IntStream.range(0, units.length)
                .filter(row -> test.test(units[row]))
                .toArray();
    }

    /** Shares the weight of the units of unknown eligibility among the known ones of their class, eligible or not. */
    public void shareUnknown(int[] known, Groups classes) {
        add("unknown", new WeightingStep.InClasses(known, classes, true), known);
    }

    /** Leaves out the ineligible units. Nobody takes their weight. */
    public void keepEligible(int[] eligible) {
        add("eligibility", new WeightingStep.Eligible(eligible), eligible);
    }

    /** Keeps these of the current rows, in this order, and raises them to the weight of their classes. */
    public void raiseInClasses(int[] respondents, Groups classes) {
        add("nonresponse", new WeightingStep.InClasses(respondents, classes, false), respondents);
    }

    /** Keeps these of the current rows, and divides their weights by their modelled chances of responding. */
    public void raiseByPropensity(int[] respondents, List<double[]> predictors) {
        add("nonresponse", new WeightingStep.Modelled(respondents, predictors), respondents);
    }

    /** Restores a balanced sample's balance, or says that the respondents cannot. */
    public void rebalance(List<Notice> notices) {
        if (release != Release.CURRENT && design.steps().stream().anyMatch(WeightingStep.Eligible.class::isInstance)) {
            return;
        }
        try {
            SurveyDesign balanced = design.rebalanced();
            if (!balanced.equals(design)) {
                record("balance", balanced, Vectors.indices(units.length));
            }
        } catch (InputException noSolution) {
            notices.add(
                    Notice.warning(
                            "The respondents are too few to restore the sample's balance, so estimates are less precise than planned."));
        }
    }

    /** Trims, and warns of strata whose weights are large by design and would be cut as a whole. */
    public void trim(WeightingStep.Trimmed step, List<Notice> notices) {
        double[] before = design.weights();
        add("trimming", step, Vectors.indices(units.length));
        double[] after = design.weights();
        Groups strata = design.strata().select(design.sampledRows());
        List<String> cut = IntStream.range(0, strata.count())
                .filter(h -> 2
                                * Arrays.stream(strata.members(h))
                                        .filter(row -> after[row] < before[row] * (1 - 1e-9))
                                        .count()
                        > strata.size(h))
                .mapToObj(strata::label)
                .toList();
        if (!cut.isEmpty()) {
            notices.add(Notice.warning("Trimming cut most weights of the strata " + Text.list(cut)
                    + ", which are large by design. Those strata now count for too little in every figure. Trim within strata"
                    + Settings.see("trim-by") + "."));
        }
    }

    /** Returns the table {@code benchmark, total, before, after}. */
    public Table calibrate(TotalsTable.Matched totals, Calibration method, List<Notice> notices) {
        KnownTotals known = totals.known();
        double[] before = known.estimates(design.weights());
        var step = new WeightingStep.ToTotals(known, method.calibrator(), Optional.empty(), totals.shares());
        record(
                "calibration",
                release == Release.CURRENT ? KeptBalance.calibrated(design, step, notices) : design.after(step),
                Vectors.indices(units.length));
        return Table.ofRows("totals", before.length)
                .with("benchmark", known.names())
                .with("total", known.totals())
                .with("before", before)
                .with("after", known.estimates(design.weights()));
    }

    private void add(String name, WeightingStep step, int[] kept) {
        record(name, design.after(step), kept);
    }

    /** Records a step that keeps these of the current rows. */
    private void record(String name, SurveyDesign next, int[] kept) {
        design = next;
        units = Vectors.select(units, kept);
        double[] own = next.weights();
        double[] all = new double[unitCount];
        IntStream.range(0, units.length).forEach(row -> all[units[row]] = own[row]);
        weights.put(name, all);
    }

    /** A row for each step. Kish's effect n·Σw²/(Σw)² is what unequal weights alone do to a mean's variance. */
    public Table steps() {
        List<double[]> used = weights.values().stream()
                .map(all -> Arrays.stream(all).filter(w -> w != 0).toArray())
                .toList();
        Function<ToDoubleFunction<double[]>, double[]> each =
                figure -> used.stream().mapToDouble(figure).toArray();
        double[] effects = each.apply(w -> w.length * Vectors.dot(w, w) / Vectors.square(Vectors.sum(w)));
        return Table.ofRows("steps", used.size())
                .with("step", List.copyOf(weights.keySet()))
                .with("n", each.apply(w -> w.length))
                .with("sum", each.apply(Vectors::sum))
                .with("min", each.apply(Vectors::min))
                .with("median", each.apply(Vectors::median))
                .with("max", each.apply(Vectors::max))
                .with("cv", Vectors.of(effects.length, k -> effects[k] - 1 > 1e-12 ? Math.sqrt(effects[k] - 1) : 0))
                .with("kish_effect", effects);
    }

    /** The table with a column of weights for each step. */
    public Table besides(Table ofUnits) {
        Table table = ofUnits;
        for (Map.Entry<String, double[]> step : weights.entrySet()) {
            table = table.with("weight_" + step.getKey(), step.getValue());
        }
        return table;
    }
}
