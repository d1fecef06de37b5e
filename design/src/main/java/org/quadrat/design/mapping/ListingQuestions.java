package org.quadrat.design.mapping;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.LeastSquares;
import org.quadrat.core.table.Groups;
import org.quadrat.sampling.internal.panel.ListingModel;

/** Learns from last round what a few questions at the listing say of a household, and how much precision that is worth. */
@Internal
public final class ListingQuestions {
    /** A variable is modelled by its log if at least this share of it is above 0. */
    private static final double POSITIVE = 0.95;

    private final List<String> questions;
    private final List<Formula> formulas;

    /** Each question that no formula has joins all of them as a plain term. */
    public ListingQuestions(List<String> questions, List<Formula> formulas) {
        this.questions = questions;
        this.formulas = formulas;
    }

    private boolean isQuestion(String column) {
        return questions.stream().anyMatch(name -> name.strip().equalsIgnoreCase(column.strip()));
    }

    /** The formulas of the areas' maps, which cannot use the questions. */
    public List<Formula> ofAreas() {
        return formulas.stream()
                .map(formula -> formula.keeping(columns -> columns.stream().noneMatch(this::isQuestion)))
                .toList();
    }

    /** The terms that read only questions. */
    private String terms() {
        List<Formula> own = formulas.stream()
                .map(formula -> formula.keeping(columns -> {
                    if (columns.stream().anyMatch(this::isQuestion)
                            && !columns.stream().allMatch(this::isQuestion)) {
                        throw new InputException(
                                "One term of the formula joins " + Text.list(columns)
                                        + ", of which only some are asked at the listing. Keep the listing's columns in terms of their own.",
                                "listing-covariates");
                    }
                    return columns.stream().anyMatch(this::isQuestion);
                }))
                .toList();
        Stream<String> unused = questions.stream()
                .filter(name -> own.stream()
                        .flatMap(formula -> formula.predictorColumns().stream())
                        .noneMatch(name.strip()::equalsIgnoreCase))
                .map(name -> "`" + name + "`");
        return Formula.parse("y ~ "
                        + Stream.concat(own.stream().flatMap(formula -> formula.termTexts().stream()), unused)
                                .collect(Collectors.joining(" + ")))
                .termTexts()
                .stream()
                .collect(Collectors.joining(" + "));
    }

    /** Regresses each named variable on the answers, within last round's clusters. */
    public ListingModel model(List<CheckedMap> maps) {
        String terms = terms();
        List<HeldOutErrors> evidence = maps.stream()
                .map(map -> map.errors()
                        .orElseThrow(() -> new InputException(
                                "Questions at the listing need maps that were made here from last round.",
                                "listing-covariates")))
                .toList();
        Formula formula = Formula.parse("y ~ " + terms);
        Map<String, double[]> coded = formula.columnsIn(evidence.get(0).rows());
        List<String> all = List.copyOf(coded.keySet());
        LeastSquares within = new LeastSquares(coded.values().stream()
                .map(values -> ListingModel.centred(values, evidence.get(0).clusters()))
                .toArray(double[][]::new));
        List<String> columns = IntStream.range(0, all.size())
                .filter(k -> !within.isAliased(k))
                .mapToObj(all::get)
                .toList();
        if (columns.isEmpty()) {
            throw new InputException(
                    "The listing's questions, " + Text.list(questions)
                            + ", do not vary within last round's clusters. They must describe households, and last round needs its column of clusters.",
                    "listing-covariates");
        }
        return new ListingModel(
                terms,
                columns,
                IntStream.range(0, maps.size())
                        .mapToObj(k -> variable(
                                maps.get(k),
                                evidence.get(k),
                                formula.columnsIn(evidence.get(k).rows()),
                                columns))
                        .toList());
    }

    private static ListingModel.Variable variable(
            CheckedMap map, HeldOutErrors evidence, Map<String, double[]> coded, List<String> columns) {
        double[] y = map.corrected().validation().observed();
        int n = y.length;
        double[] positive = Arrays.stream(y).filter(value -> value > 0).toArray();
        boolean logged =
                positive.length >= POSITIVE * n && Arrays.stream(y).distinct().count() > 2;
        double least = logged ? Vectors.median(positive) / 20 : 0;
        double[][] predictors = Stream.concat(
                        columns.stream()
                                .map(name -> ListingModel.centred(
                                        coded.getOrDefault(name, new double[n]), evidence.clusters())),
                        Stream.of(
                                Vectors.filled(n, 1),
                                map.corrected().validation().predictions().means()))
                .toArray(double[][]::new);
        Trend trend = Trend.fit(
                predictors,
                logged
                        ? Arrays.stream(y)
                                .map(value -> Math.log(Math.max(least, value)))
                                .toArray()
                        : y,
                map.release());
        return new ListingModel.Variable(
                map.quantity(),
                trend.logistic()
                        ? ListingModel.Link.LOGIT
                        : logged ? ListingModel.Link.LOG : ListingModel.Link.IDENTITY,
                Arrays.stream(trend.coefficients())
                        .limit(columns.size())
                        .boxed()
                        .toList());
    }

    /**
     * The share of a variable's variance within clusters that calibration to the listing leaves. It is that of last round's
     * errors around their regression on the same figures, adjusted for its coefficients.
     *
     * @param means gives a cluster's predicted mean of each named variable, from its label
     */
    public static double unexplained(ListingModel model, HeldOutErrors evidence, Function<String, List<Double>> means) {
        Groups clusters = evidence.clusters();
        double[] roots =
                Vectors.of(clusters.rowCount(), i -> Math.sqrt(evidence.weights()[i] / evidence.deviations()[i]));
        UnaryOperator<double[]> weighted = values -> Vectors.of(values.length, i -> roots[i] * values[i]);
        double[][] columns = Arrays.stream(
                        model.deviations(evidence.rows(), clusters, c -> means.apply(clusters.label(c)), notice -> {}))
                .map(weighted)
                .toArray(double[][]::new);
        double[] errors = weighted.apply(ListingModel.centred(evidence.errors(), clusters));
        double[] left = new LeastSquares(columns).residuals(errors);
        double degrees = errors.length - clusters.count();
        return degrees <= 2 * columns.length || Vectors.dot(errors, errors) == 0
                ? 1
                : Math.min(
                        1,
                        Vectors.dot(left, left) / Vectors.dot(errors, errors) * degrees / (degrees - columns.length));
    }
}
