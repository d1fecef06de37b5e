package org.quadrat.sampling.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.formula.Regression;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.estimation.Calibration;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.estimation.Inference;
import org.quadrat.sampling.estimation.LonelyPolicy;
import org.quadrat.sampling.fieldwork.ReturnedSample;
import org.quadrat.sampling.fieldwork.SampleDescription;

/**
 * A regression with survey weights, whose standard errors are those that the design implies. It estimates the coefficients
 * that a census of the population would give, and assumes nothing about the residuals' variance or independence.
 */
public final class SurveyRegression extends CopyOnChange<SurveyRegression> {
    /** How the response depends on the predictors. */
    public enum Family {
        /** Linear regression. */
        GAUSSIAN,
        /** Logistic regression of a response with two values. Coefficients are log odds. */
        BINOMIAL
    }

    public static final Family DEFAULT_FAMILY = Family.GAUSSIAN;

    private final Formula formula;
    private Family family = DEFAULT_FAMILY;
    private LonelyPolicy lonely = SurveyEstimator.DEFAULT_LONELY;
    private UnaryOperator<ReturnedSample> calibration = UnaryOperator.identity();
    private Variances variances = Variances.STANDARD;
    private Execution execution = Execution.standard();

    private SurveyRegression(Formula formula) {
        this.formula = formula;
    }

    public static SurveyRegression of(Formula formula) {
        return new SurveyRegression(formula);
    }

    public SurveyRegression with(Family chosen) {
        return changed(copy -> copy.family = chosen);
    }

    /** By default a stratum with one cluster is refused. */
    public SurveyRegression with(LonelyPolicy policy) {
        return changed(copy -> copy.lonely = policy);
    }

    /** Makes the weights reproduce a table of {@code variable, level, total} first. */
    @SuppressWarnings("deprecation")
    public SurveyRegression calibratedTo(Table totals, Calibration method) {
        return changed(copy -> copy.calibration = sample -> sample.calibrated(totals, method));
    }

    /** For the bootstrap, which is random, use {@link #withBootstrap}. */
    public SurveyRegression with(VarianceMethod method) {
        return changed(copy -> copy.variances = variances.with(method));
    }

    /** Fits again in this many of Rao and Wu's bootstrap replicates. */
    public SurveyRegression withBootstrap(int replicates, RandomStreams streams) {
        return changed(copy -> copy.variances = variances.withBootstrap(replicates, streams));
    }

    /** Fits again under each of the file's own replicate weights. */
    public SurveyRegression with(ReplicateColumns columns) {
        return changed(copy -> copy.variances = variances.with(columns));
    }

    /** Gives intervals this level, such as 0.9. */
    public SurveyRegression withConfidence(double level) {
        return changed(copy -> copy.variances = variances.withConfidence(level));
    }

    public SurveyRegression with(Execution how) {
        return changed(copy -> copy.execution = how);
    }

    /**
     * Fits the rows that have every variable of the formula. The others stay in the design, and change no weight.
     *
     * @throws InputException if the rows do not fit the design, or do not determine finite coefficients
     */
    @SuppressWarnings("deprecation")
    public SurveyCoefficients fit(Table returns, SampleDescription description) {
        ReturnedSample sample = calibration.apply(description.match(returns, row -> true, Optional.empty(), lonely));
        List<Notice> notices = new ArrayList<>(sample.notices());
        List<Column> columns = Stream.concat(formula.responseColumns().stream(), formula.predictorColumns().stream())
                .distinct()
                .map(sample.rows()::column)
                .toList();
        int size = sample.rows().rowCount();
        int[] complete = IntStream.range(0, size)
                .filter(row -> columns.stream().noneMatch(column -> column.isMissing(row)))
                .toArray();
        if (complete.length < size) {
            notices.add(Notice.warning("Left out " + Text.count(size - (long) complete.length, "row") + " of "
                    + Text.rounded(size) + " with a blank in "
                    + Text.list(columns.stream()
                            .filter(column -> IntStream.range(0, size).anyMatch(column::isMissing))
                            .map(Column::name)
                            .toList())
                    + ". The regression describes the other rows only."));
        }
        Table rows = sample.rows().select(complete);
        Regression regression =
                Regression.of(family == Family.BINOMIAL ? withBinaryResponse(rows, notices) : rows, formula);
        if (family == Family.BINOMIAL) {
            double[] response = regression.response();
            columns.get(0)
                    .refuseAny(
                            row -> {
                                int k = Arrays.binarySearch(complete, row);
                                return k >= 0 && !(response[k] >= 0 && response[k] <= 1);
                            },
                            "gives a response outside 0 to 1. For a logistic regression, code it as 0 and 1");
        } else {
            regression.requireVariation();
        }
        Inference inference = variances.of(returns, description, sample, execution);
        List<Estimate> estimates = Coefficients.of(inference, regression, complete, family == Family.BINOMIAL, notices);
        Map<String, Estimate> byTerm = new LinkedHashMap<>();
        IntStream.range(0, estimates.size())
                .forEach(k -> byTerm.put(regression.predictors().names().get(k), estimates.get(k)));
        return new SurveyCoefficients(formula, family, byTerm, variances.name(sample.design()), notices);
    }

    /** Codes a response of two words as 0 and 1. The 1 is "yes" or "true", or else the later in alphabetical order. */
    private Table withBinaryResponse(Table rows, List<Notice> notices) {
        Column column = rows.column(formula.responseColumns().get(0));
        if (formula.responseColumns().size() > 1 || column.isMostlyNumeric()) {
            return rows;
        }
        Groups levels = column.groups();
        if (levels.count() != 2) {
            throw new InputException(
                    rows.source() + ", column " + Text.quote(column.name()) + " has the values "
                            + Text.list(levels.labels()) + ". A logistic regression needs exactly two, so recode it.",
                    "formula");
        }
        int event = levels.label(0).matches("(?i)yes|true") ? 0 : 1;
        notices.add(Notice.approximation("The coefficients are log odds of " + Text.quote(levels.label(event))
                + " against " + Text.quote(levels.label(1 - event)) + "."));
        return rows.without(column::equals)
                .with(column.name(), Vectors.of(rows.rowCount(), row -> levels.groupOf(row) == event ? 1 : 0));
    }
}
