package org.quadrat.sampling.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Regression;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.LeastSquares;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.estimation.Inference;
import org.quadrat.sampling.estimation.Reliability;
import org.quadrat.sampling.internal.statistics.JointTest;
import org.quadrat.sampling.internal.statistics.LinearModel;
import org.quadrat.sampling.internal.variance.PrimaryUnits;

/** Fits one regression under a design. */
final class RegressionFit {
    private final Inference inference;
    private final Regression regression;
    private final int[] rows;
    private final LinearModel.Link link;
    private final List<Notice> notices;

    /** The predictors that are not aliased: their names, their columns, and the factors and numbers that each one's term multiplies. */
    private final List<String> names;

    private final double[][] columns;
    private final List<List<String>> terms;

    /**
     * @param table what the regression was bound to
     * @param rows the design's rows that it holds; the others count as outside its domain
     * @param notices receives what the reader should know
     */
    RegressionFit(
            Inference inference,
            Regression regression,
            Table table,
            int[] rows,
            LinearModel.Link link,
            List<Notice> notices) {
        this.inference = inference;
        this.regression = regression;
        this.rows = rows;
        this.link = link;
        this.notices = notices;
        double[][] all = regression.predictors().columns();
        List<List<String>> allTerms = regression.termsOfPredictors(table);
        LeastSquares system = new LeastSquares(all);
        int[] kept = Vectors.where(all.length, k -> !system.isAliased(k));
        int[] aliased = Vectors.where(all.length, system::isAliased);
        List<String> dropped = Arrays.stream(aliased)
                .mapToObj(regression.predictors().names()::get)
                .toList();
        if (kept.length == 0
                || Arrays.stream(aliased).anyMatch(k -> allTerms.get(k).size() < 2)) {
            throw new InputException(
                    table.source() + ": " + Text.list(dropped)
                            + " is aliased: it is constant, or a combination of the predictors before it. Leave it out of the formula.");
        }
        if (aliased.length > 0) {
            notices.add(
                    Notice.warning(
                            "No coefficient is given for " + Text.list(dropped)
                                    + ": an interaction has an empty cell, so the others determine it. Those of that interaction may then compare other cells than their names say."));
        }
        names = Arrays.stream(kept)
                .mapToObj(regression.predictors().names()::get)
                .toList();
        columns = Arrays.stream(kept).mapToObj(k -> all[k]).toArray(double[][]::new);
        terms = Arrays.stream(kept).mapToObj(allTerms::get).toList();
    }

    Coefficients fit(boolean withCovariances, Execution execution) {
        LinearModel model = new LinearModel(
                columns, regression.response(), Vectors.of(rows.length, regression.predictors()::offset), link);
        double[] weights = inference.design().weights();
        LinearModel.Fit fit = model.fit(Vectors.select(weights, rows)).orElseThrow(this::noSolution);
        notices.addAll(inference.notices());
        List<double[]> replicated = replicated(model);
        double[] values = model.coefficients(fit);
        PrimaryUnits.Support left = degreesLeft();
        List<Inference.Linear> linear = new ArrayList<>();
        Map<String, Estimate> byName = new LinkedHashMap<>();
        Map<String, String> references = new LinkedHashMap<>();
        Set<String> blind = new LinkedHashSet<>();
        for (int k = 0; k < values.length; k++) {
            int own = k;
            Supplier<double[]> scores = () -> {
                double[] influence = model.influence(fit, own);
                return Vectors.scattered(
                        Vectors.of(rows.length, i -> weights[rows[i]] * influence[i]), rows, weights.length);
            };
            double[] centred = inference.centred(
                    Vectors.of(replicated.size(), r -> replicated.get(r)[own]), values[k]);
            Map.Entry<String, PrimaryUnits.Support> thinnest = thinnest(k);
            PrimaryUnits.Support support = thinnest.getValue();
            if (support.clusters() == 1) {
                blind.add(thinnest.getKey());
            }
            double variance = support.clusters() == 1 ? 0 : inference.variance(scores, centred);
            List<String> weaknesses = Stream.of(support, left)
                    .flatMap(each -> Reliability.ofSupport(each).stream())
                    .distinct()
                    .toList();
            byName.put(
                    names.get(k),
                    inference.estimate(
                            values[k],
                            variance,
                            rows.length,
                            new PrimaryUnits.Support(support.clusters(), left.degreesOfFreedom(), false),
                            weaknesses));
            references.put(
                    names.get(k),
                    String.join(
                            ":",
                            referencesOf(k).stream()
                                    .map(level -> level.label(0))
                                    .toList()));
            linear.add(new Inference.Linear(Math.sqrt(Math.max(0, variance)), scores, centred));
        }
        if (!blind.isEmpty()) {
            notices.add(
                    Notice.warning(
                            "One cluster holds all of " + Text.list(blind)
                                    + ", so the sample cannot show the error of the coefficients that rest on it. They have no interval or p-value. Merge that category with another."));
        }
        // Where the model has not paid for its coefficients, each test pays for its own.
        boolean usesAllDegrees = inference.support(rows).degreesOfFreedom() < values.length;
        Map<String, List<JointTest.Contrasts>> tests = new LinkedHashMap<>();
        for (List<String> term :
                terms.stream().filter(each -> !each.isEmpty()).distinct().toList()) {
            int[] own = Vectors.where(values.length, k -> terms.get(k).equals(term));
            tests.put(
                    String.join(":", term),
                    List.of(new JointTest.Contrasts(
                            Vectors.select(values, own),
                            inference.covariances(
                                    Arrays.stream(own).mapToObj(linear::get).toList(), execution.silent()),
                            left.degreesOfFreedom() + (usesAllDegrees ? 1.0 - own.length : 0))));
        }
        return new Coefficients(
                byName,
                references,
                tests,
                withCovariances ? inference.covariances(linear, execution.silent()) : new double[0][]);
    }

    /** The degrees of freedom of the rows, less one for each coefficient after the first, unless that leaves none. */
    private PrimaryUnits.Support degreesLeft() {
        PrimaryUnits.Support own = inference.support(rows);
        int left = own.degreesOfFreedom() + 1 - columns.length;
        if (own.degreesOfFreedom() < 1) {
            throw new InputException(
                    "These rows leave the design no degrees of freedom, since no stratum has them in two clusters.",
                    "formula");
        }
        if (left < 1) {
            notices.add(
                    Notice.warning(
                            "The design has " + own.degreesOfFreedom() + " degrees of freedom, too few for "
                                    + Text.count(columns.length, "coefficient")
                                    + ". Intervals use them all. That suits predictors that vary within clusters, and is too narrow for those that do not."));
        }
        return new PrimaryUnits.Support(own.clusters(), left < 1 ? own.degreesOfFreedom() : left, false);
    }

    /** The factors whose first level a coefficient is measured from. A factor that keeps all its levels has none. */
    private List<Groups> referencesOf(int predictor) {
        return terms.get(predictor).stream()
                .filter(regression.factors()::containsKey)
                .filter(factor -> IntStream.range(0, names.size())
                        .noneMatch(k -> terms.get(k).equals(terms.get(predictor))
                                && (":" + names.get(k) + ":")
                                        .contains(
                                                ":" + factor + levelsOf(factor).label(0) + ":")))
                .map(this::levelsOf)
                .toList();
    }

    private Groups levelsOf(String factor) {
        return Objects.requireNonNull(regression.factors().get(factor));
    }

    /** Of the sets of rows that a coefficient compares, the one in the fewest clusters, with its name. */
    private Map.Entry<String, PrimaryUnits.Support> thinnest(int predictor) {
        Map<String, int[]> sides = new LinkedHashMap<>();
        double[] x = columns[predictor];
        sides.put(names.get(predictor), Vectors.where(x.length, i -> x[i] != 0));
        int[] zeros = Vectors.where(x.length, i -> x[i] == 0);
        if (zeros.length > 0
                && Arrays.stream(x).allMatch(value -> value == 0 || value == 1)
                && terms.get(0).isEmpty()) {
            sides.put(names.get(predictor) + " = 0", zeros);
        }
        regression.factors().forEach((factor, levels) -> {
            boolean ofIntercept = terms.get(predictor).isEmpty() && terms.contains(List.of(factor));
            if (ofIntercept || referencesOf(predictor).contains(levels)) {
                sides.put(factor + levels.label(0), levels.members(0));
            }
        });
        return sides.entrySet().stream()
                .map(side -> Map.entry(side.getKey(), inference.support(Vectors.select(rows, side.getValue()))))
                .min(Comparator.comparingInt(side -> side.getValue().clusters()))
                .orElseThrow();
    }

    private List<double[]> replicated(LinearModel model) {
        List<double[]> replicated = inference
                .replicates()
                .map(each -> each.apply(
                        other -> model.fit(Vectors.select(other, rows))
                                .map(model::coefficients)
                                .orElseGet(() -> Vectors.filled(columns.length, Double.NaN)),
                        notices))
                .orElse(List.of());
        long failed = replicated.stream().filter(each -> Double.isNaN(each[0])).count();
        if (failed > replicated.size() / 2) {
            throw new InputException(
                    "The regression has no solution in most replicates. Merge its rare categories, or use linearisation.",
                    "variance");
        }
        if (failed > 0) {
            notices.add(Notice.warning("The regression has no solution in " + Text.count(failed, "replicate")
                    + ". Those were left out, so the standard errors are too small."));
        }
        return replicated;
    }

    /** Names the categories that have one outcome, or else the numbers that part the outcomes. */
    private InputException noSolution() {
        double[] y = regression.response();
        Predicate<int[]> oneOutcome = own -> Arrays.stream(own).allMatch(i -> y[i] == 0)
                || (link == LinearModel.Link.LOGIT && Arrays.stream(own).allMatch(i -> y[i] == 1));
        List<String> causes = new ArrayList<>();
        regression
                .factors()
                .forEach((factor, levels) -> IntStream.range(0, levels.count())
                        .filter(level -> oneOutcome.test(levels.members(level)))
                        .forEach(level -> causes.add(factor + " = " + levels.label(level))));
        if (causes.isEmpty()) {
            IntStream.range(0, columns.length)
                    .filter(k -> oneOutcome.test(Vectors.where(y.length, i -> columns[k][i] != 0))
                            || (!terms.get(k).isEmpty() && parts(columns[k], y)))
                    .forEach(k -> causes.add(names.get(k)));
        }
        return new InputException(
                "The regression has no finite solution: "
                        + (causes.isEmpty() ? "some predictors together" : Text.list(causes))
                        + " separate the outcomes, as a category with only 0s does. "
                        + "Merge that category with another, or leave the predictor out.",
                "formula");
    }

    /** Whether all the 0s of the response lie on one side of some value of the predictor, and all others on the other side. */
    private static boolean parts(double[] x, double[] y) {
        DoubleSummaryStatistics zeros = IntStream.range(0, y.length)
                .filter(i -> y[i] == 0)
                .mapToDouble(i -> x[i])
                .summaryStatistics();
        DoubleSummaryStatistics others = IntStream.range(0, y.length)
                .filter(i -> y[i] != 0)
                .mapToDouble(i -> x[i])
                .summaryStatistics();
        return zeros.getMax() <= others.getMin() || others.getMax() <= zeros.getMin();
    }
}
