package org.quadrat.sampling.analysis;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.formula.Regression;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.preparation.Preparation;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.estimation.Calibration;
import org.quadrat.sampling.estimation.Inference;
import org.quadrat.sampling.estimation.LonelyPolicy;
import org.quadrat.sampling.fieldwork.ReturnedSample;
import org.quadrat.sampling.fieldwork.SampleDescription;
import org.quadrat.sampling.internal.statistics.JointTest;
import org.quadrat.sampling.internal.statistics.LinearModel;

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
        BINOMIAL,
        /** Log-linear regression of a count, or of any response that is never negative. Coefficients are logs of ratios of means. */
        POISSON
    }

    public static final Family DEFAULT_FAMILY = Family.GAUSSIAN;

    private final Formula formula;
    private Family family = DEFAULT_FAMILY;
    private SurveyFile file = SurveyFile.AS_IT_IS;
    private LonelyPolicy lonely = SurveyEstimator.DEFAULT_LONELY;
    private UnaryOperator<ReturnedSample> calibration = UnaryOperator.identity();
    private Variances variances = Variances.STANDARD;
    private boolean covariances;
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

    /** See {@link SurveyEstimator#with(Preparation)}. */
    public SurveyRegression with(Preparation preparation) {
        return changed(copy -> copy.file = file.with(preparation));
    }

    /** See {@link SurveyEstimator#where}. */
    public SurveyRegression where(String condition) {
        return changed(copy -> copy.file = file.where(condition));
    }

    /** See {@link SurveyEstimator#withPersons}. */
    public SurveyRegression withPersons(Table members) {
        return changed(copy -> copy.file = file.withPersons(members));
    }

    /** See {@link SurveyEstimator#withKey}. */
    public SurveyRegression withKey(String columns) {
        return changed(copy -> copy.file = file.withKey(columns));
    }

    /** See {@link SurveyEstimator#withImputed}. */
    public SurveyRegression withImputed(String name, String columns) {
        return changed(copy -> copy.file = file.withImputed(name, columns));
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

    /** Also finds the covariance of each pair of coefficients. */
    public SurveyRegression withCovariances() {
        return changed(copy -> copy.covariances = true);
    }

    public SurveyRegression with(Execution how) {
        return changed(copy -> copy.execution = how);
    }

    /**
     * Fits the rows that have every variable of the formula. The others stay in the design, and change no weight.
     *
     * @throws InputException if the rows do not fit the design, or do not determine finite coefficients
     */
    public SurveyCoefficients fit(Table returns, SampleDescription description) {
        List<Notice> notices = new ArrayList<>();
        List<Fitted> each = file.versions(returns, description, notices).stream()
                .map(version -> fit(version.get(), description, notices))
                .toList();
        Coefficients all =
                Coefficients.combined(each.stream().map(Fitted::coefficients).toList());
        Table tests = JointTest.columns(
                Table.ofRows("terms", all.terms().size())
                        .with("term", List.copyOf(all.terms().keySet())),
                all.terms().values().stream().map(JointTest::wald).toList());
        return new SurveyCoefficients(
                formula,
                family,
                all.byName(),
                each.get(0).varianceMethod,
                notices.stream().distinct().toList(),
                all.references(),
                each.get(0).event,
                tests,
                covariances ? Optional.of(all.covarianceTable()) : Optional.empty());
    }

    private record Fitted(Coefficients coefficients, String event, String varianceMethod) {}

    @SuppressWarnings("deprecation")
    private Fitted fit(PreparedRound prepared, SampleDescription description, List<Notice> notices) {
        Table returns = prepared.returns();
        ReturnedSample sample = prepared.ofUnits(
                calibration.apply(
                        description.match(returns, prepared.responded(row -> true), Optional.empty(), lonely)),
                notices);
        notices.addAll(sample.notices());
        int[] complete = completeRows(sample.rows(), prepared.scopeIn(sample, notices), notices);
        Table rows = sample.rows().select(complete);
        Optional<Column> outcomes = formula.responseCategories(rows).filter(any -> family == Family.BINOMIAL);
        String event = outcomes.map(column -> eventOf(column, notices)).orElse(family == Family.BINOMIAL ? "1" : "");
        double[] response = outcomes.map(column ->
                        Vectors.of(column.size(), row -> column.label(row).equals(event) ? 1 : 0))
                .orElseGet(() -> formula.responseIn(rows));
        Regression regression = Regression.forTable(rows, formula, response);
        Column first = rows.column(formula.responseColumns().get(0));
        switch (family) {
            case BINOMIAL ->
                first.refuseAny(
                        row -> !(response[row] >= 0 && response[row] <= 1),
                        "gives a response outside 0 to 1. For a logistic regression, code it as 0 and 1");
            case POISSON ->
                first.refuseAny(
                        row -> response[row] < 0,
                        "gives a negative response. If it stands for no answer, read it as blank"
                                + Settings.see("missing"));
            case GAUSSIAN -> regression.requireVariation();
        }
        LinearModel.Link link = family == Family.GAUSSIAN
                ? LinearModel.Link.IDENTITY
                : family == Family.BINOMIAL ? LinearModel.Link.LOGIT : LinearModel.Link.LOG;
        Inference inference = variances.of(returns, description, sample, execution);
        return new Fitted(
                new RegressionFit(inference, regression, rows, complete, link, notices).fit(covariances, execution),
                event,
                variances.name(sample.design()));
    }

    private int[] completeRows(Table sample, int[] scope, List<Notice> notices) {
        List<String> used = Stream.concat(formula.responseColumns().stream(), formula.predictorColumns().stream())
                .toList();
        Table rows = sample.only(used.toArray(String[]::new)).select(scope);
        int[] complete = Vectors.select(scope, formula.completeRows(rows, notices::add));
        List<String> blank = rows.columns().stream()
                .filter(column -> IntStream.range(0, scope.length).anyMatch(column::isMissing))
                .map(Column::name)
                .toList();
        if (complete.length == 0) {
            throw new InputException(
                    "No row of " + sample.source() + " has every variable of the formula. There are blanks in "
                            + Text.list(blank) + ".",
                    "formula");
        }
        if (complete.length < scope.length) {
            notices.add(Notice.warning("Left out " + Text.count(scope.length - (long) complete.length, "row") + " of "
                    + Text.rounded(scope.length) + " with a blank in " + (blank.isEmpty() ? "a term" : Text.list(blank))
                    + ". The regression describes the other rows only."));
        }
        return complete;
    }

    /** Of two labelled codes or levels, the later is the event. Of two words it is "yes" or "true", or else the later in the alphabet. */
    private static String eventOf(Column column, List<Notice> notices) {
        Groups levels = column.groups().sortedBy(column.labelOrder());
        if (levels.count() != 2) {
            throw new InputException(
                    Text.quote(column.name()) + " has the values " + Text.list(levels.labels())
                            + ". A logistic regression needs exactly two, so recode it, as in I(answer == \"yes\").",
                    "formula");
        }
        boolean firstIsYes = levels.label(0).matches("(?i)yes|true");
        int event = firstIsYes && !column.isLabelled() && !column.codebook().isFactor() ? 0 : 1;
        String text = "The coefficients are log odds of " + Text.quote(levels.label(event)) + " against "
                + Text.quote(levels.label(1 - event));
        notices.add(
                firstIsYes && event == 1
                        ? Notice.warning(text + ", since the higher code is the event. For the reverse, write I("
                                + column.name() + " == \"" + levels.label(0) + "\").")
                        : Notice.approximation(text + "."));
        return levels.label(event);
    }
}
