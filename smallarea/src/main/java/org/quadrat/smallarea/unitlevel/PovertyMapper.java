package org.quadrat.smallarea.unitlevel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.ModelFit;
import org.quadrat.smallarea.internal.VarianceSearch;
import org.quadrat.smallarea.internal.census.CensusWork;
import org.quadrat.smallarea.internal.census.Profile;
import org.quadrat.smallarea.internal.checks.Findings;
import org.quadrat.smallarea.internal.nested.NestedFitter;
import org.quadrat.smallarea.internal.nested.SurveyUnits;
import org.quadrat.smallarea.internal.nested.VarianceModel;
import org.quadrat.smallarea.internal.scale.PowerScale;
import org.quadrat.smallarea.internal.scale.WelfareScale;

/**
 * Maps poverty from a survey and a census, through a nested-error model of transformed welfare.
 *
 * <p>Under EB and census EB, the poverty rate, gap and severity and the mean are exact expectations given the survey,
 * while the Gini coefficient and quantiles are simulated. Their MSEs come from a parametric bootstrap. Under ELL every
 * indicator is simulated. All methods assume that the model holds in the census, and that its covariates are defined as
 * the survey's are.
 *
 * <p>The model has a random effect for each area, for each of the census's {@link Census#withLevels levels}, and for the
 * survey's {@link UnitData#withClusters clusters}. Every map is tested against its own survey and census; a {@link
 * org.quadrat.smallarea.Check} that fails raises the MSEs or withdraws the mark {@code publishable}. Before that, the remedies that it would
 * suggest are tried, and a model that passes is kept.
 *
 * <p>See Molina and Rao (2010), "Small area estimation of poverty indicators", Canadian Journal of Statistics 38, and
 * Elbers, Lanjouw and Lanjouw (2003), "Micro-level estimation of poverty and inequality", Econometrica 71.
 */
public final class PovertyMapper extends CopyOnChange<PovertyMapper> {
    public static final Method DEFAULT_METHOD = Method.CENSUS_EB;
    public static final Transformation DEFAULT_TRANSFORMATION = Transformation.FORMULA;

    /** The estimators on offer. */
    public enum Method {
        /**
         * Predicts every census unit by its expectation given the survey. The survey need not be linked to the census.
         */
        CENSUS_EB,
        /**
         * Predicts like census EB, except that the surveyed units keep their observed values. They must be linked to
         * the census.
         */
        EB,
        /** Elbers, Lanjouw and Lanjouw (2003), which ignores an area's own sample. */
        ELL
    }

    /** The scale of the model. */
    public enum Transformation {
        /** Uses the transformation that is written in the formula's response. */
        FORMULA,
        /** log(y + c), with c chosen by REML. */
        LOG_SHIFT,
        /** (y + c)^λ, with the formula's c, and λ from 0 to 1.5 chosen by REML. */
        BOX_COX,
        /** The normal scores of the survey's weighted ranks, which suit welfare of any shape. */
        ORDERED_QUANTILE,
        /**
         * The first of the formula's, Box–Cox and log-shift under which the model reproduces the survey's distribution
         * of welfare, and otherwise ordered quantiles.
         */
        AUTO
    }

    /** The number of replicates in the parametric bootstrap of EB and census EB, unless another is chosen. */
    public static final int DEFAULT_BOOTSTRAP = 200;

    /** The most census units of a group on which inequality is simulated, unless another limit is chosen. */
    public static final int DEFAULT_SIMULATED_UNITS = 2000;

    /** The levels of the quantiles that {@link #withInequality()} adds. */
    public static final List<Double> DEFAULT_QUANTILES = List.of(0.1, 0.25, 0.5, 0.75, 0.9);

    /** ELL takes its variances from its simulations, so it needs more of them than EB, which only averages them. */
    private static final int ELL_SIMULATIONS = 200;

    private static final int EB_SIMULATIONS = 50;

    private final Method method;
    private final double line;
    private final @Nullable String lineColumn;
    private boolean levelEffects = true;
    private boolean checked = true;
    private boolean mending = true;
    private OptionalDouble greatestMargin = OptionalDouble.empty();
    private boolean benchmarked;
    private boolean unequalVariances;
    private int replicates = DEFAULT_BOOTSTRAP;
    private int simulations;
    private boolean resample;
    private Transformation transformation = DEFAULT_TRANSFORMATION;
    private double[] levels = new double[0];
    private int mostKept;
    private List<String> surveyIds = List.of();
    private Execution execution = Execution.standard();

    private PovertyMapper(Method method, double line, @Nullable String lineColumn) {
        this.lineColumn = lineColumn;
        this.method = method;
        this.line = line;
        this.simulations = method == Method.ELL ? ELL_SIMULATIONS : EB_SIMULATIONS;
        this.resample = method == Method.ELL;
    }

    /**
     * Returns a mapper with the method's defaults.
     *
     * @param povertyLine the welfare below which a unit is poor, on the original scale
     * @throws InputException if the line is not above 0
     */
    public static PovertyMapper of(Method method, double povertyLine) {
        return new PovertyMapper(method, Require.positive(povertyLine, "The poverty line"), null);
    }

    /**
     * Returns a mapper for poverty lines that differ between units, as they do between regions. The lines are taken to
     * measure prices, so the model is one of welfare relative to the line.
     *
     * @param lineColumn the name of the column of poverty lines, which both the survey and the census must have
     */
    public static PovertyMapper of(Method method, String lineColumn) {
        return new PovertyMapper(method, Double.NaN, lineColumn);
    }

    /** Returns a mapper with the same model and another method, which takes that method's own kind of errors. */
    PovertyMapper using(Method other) {
        if (other == method) {
            return this;
        }
        PovertyMapper copy = new PovertyMapper(other, line, lineColumn);
        copy.replicates = replicates;
        copy.transformation = transformation;
        copy.execution = execution;
        copy.levelEffects = levelEffects;
        copy.checked = checked;
        copy.mending = mending;
        copy.greatestMargin = greatestMargin;
        copy.benchmarked = benchmarked && other != Method.ELL;
        copy.unequalVariances = unequalVariances;
        return copy;
    }

    /** Returns a survey as this mapper sees it. */
    MapSurvey prepare(SurveyUnits survey, Census census) {
        return new MapSurvey(survey, census, lineColumn, line, levelEffects, execution);
    }

    /**
     * Sets the number of replicates in the parametric bootstrap of EB and census EB. ELL does not use it.
     *
     * @param count at least 2, or 0 for estimates without an MSE; by default {@link #DEFAULT_BOOTSTRAP}
     */
    public PovertyMapper withBootstrap(int count) {
        return changed(copy -> copy.replicates = NestedError.requireReplicates(count));
    }

    /**
     * Sets the number of simulated censuses behind ELL, and behind EB's Gini coefficient and quantiles.
     *
     * @param count at least 2; by default 200 for ELL, and 50 for EB and census EB
     */
    public PovertyMapper withSimulations(int count) {
        return changed(copy -> copy.simulations = Require.atLeast(2, count, "The number of simulations"));
    }

    /**
     * Draws the errors of ELL, or of EB's bootstrap, with replacement from the survey's standardised residuals. This is
     * the default for ELL.
     */
    public PovertyMapper withResampledErrors() {
        return changed(copy -> copy.resample = true);
    }

    /** Draws the errors of ELL, or of EB's bootstrap, from normal distributions. This is the default for EB and census EB. */
    public PovertyMapper withNormalErrors() {
        return changed(copy -> copy.resample = false);
    }

    /** Returns the number of simulated censuses, whether it was chosen or is the method's default. */
    public int simulations() {
        return simulations;
    }

    /** Returns whether errors are resampled from the survey's residuals, as opposed to drawn from normal distributions. */
    public boolean resamplesErrors() {
        return resample;
    }

    /** Sets the scale on which welfare is modelled. By default it is that of the formula's response. */
    public PovertyMapper with(Transformation scale) {
        return changed(copy -> copy.transformation = scale);
    }

    /** Adds the Gini coefficient and {@link #DEFAULT_QUANTILES}, simulated on {@link #DEFAULT_SIMULATED_UNITS} units. */
    public PovertyMapper withInequality() {
        return withInequality(Vectors.of(DEFAULT_QUANTILES), DEFAULT_SIMULATED_UNITS);
    }

    /**
     * Adds the Gini coefficient and quantiles of welfare. They are simulated, and so take longer than the other
     * indicators.
     *
     * @param quantiles levels between 0 and 1, such as 0.5 for the median; a repeated level counts once
     * @param unitsAGroup the most census units on which a group is simulated; a larger group is subsampled at random
     * @throws InputException if a level is out of range, or two are so close that they would get the same name
     */
    public PovertyMapper withInequality(double[] quantiles, int unitsAGroup) {
        Require.all(quantiles, level -> level > 0 && level < 1, "A quantile's level", "between 0 and 1");
        double[] distinct = Arrays.stream(quantiles).distinct().toArray();
        Map<String, Double> levelOfName = new HashMap<>();
        for (double level : distinct) {
            Double other = levelOfName.putIfAbsent(Inequality.quantileName(level), level);
            if (other != null) {
                throw new InputException(
                        "The quantiles " + Text.exact(other) + " and " + Text.exact(level) + " would both be named "
                                + Inequality.quantileName(level) + ". Leave one of them out.",
                        "quantiles");
            }
        }
        return changed(copy -> {
            copy.levels = distinct;
            copy.mostKept = Require.atLeast(2, unitsAGroup, "The number of simulated units");
        });
    }

    /**
     * Identifies the surveyed units in the census, as {@link Method#EB} requires.
     *
     * @param identifiers for each row of the survey, its value in the census's {@link Census#withLinks link column}
     */
    public PovertyMapper withLinks(List<String> identifiers) {
        return changed(copy -> copy.surveyIds = List.copyOf(identifiers));
    }

    /** Lets the logarithm of the errors' variance be linear in the model's predictors, instead of constant. */
    public PovertyMapper withUnequalVariances() {
        return changed(copy -> copy.unequalVariances = true);
    }

    /**
     * Makes the poverty rate, gap, severity and mean agree overall with the survey's own figures. Shares stay between 0
     * and 1, areas still add up to their levels, and the MSE holds the sampling error of the survey's figures.
     *
     * @throws InputException for ELL, which has no bootstrap of the survey
     */
    public PovertyMapper benchmarked() {
        if (method == Method.ELL) {
            throw new InputException("ELL cannot give the error of a benchmarked map. Use census-eb.", "method");
        }
        return changed(copy -> copy.benchmarked = true);
    }

    /** Gives the census's levels no effects of their own. Their MSEs are then often far too small. */
    public PovertyMapper withoutLevelEffects() {
        return changed(copy -> copy.levelEffects = false);
    }

    /** Leaves the checks out, so that the MSEs are the model's own and {@code publishable} rests on the stated error alone. */
    public PovertyMapper withoutChecks() {
        return changed(copy -> copy.checked = false);
    }

    /** Keeps the model as it is given, even if it fails a check. By default other scales, unequal variances and further effects are tried. */
    public PovertyMapper withoutMending() {
        return changed(copy -> copy.mending = false);
    }

    /**
     * Marks a poverty rate publishable if its 95% margin of error is within a limit, in place of a CV within 20%.
     *
     * @param points the limit in percentage points, such as 5
     */
    public PovertyMapper withGreatestMargin(double points) {
        Require.that(
                points >= 0.5 && points < 100,
                points,
                "The greatest margin",
                "in percentage points at least 0.5 and below 100, such as 5");
        return changed(copy -> copy.greatestMargin = OptionalDouble.of(points / 100));
    }

    /** Sets the threads and the progress listener, neither of which changes a result. */
    public PovertyMapper with(Execution how) {
        return changed(copy -> copy.execution = how);
    }

    /**
     * Fits the model to the survey, and estimates every area, level and subgroup in one pass over the census.
     *
     * @param random the source of the bootstrap and the simulations
     * @throws InputException if the census lacks a covariate or most surveyed areas, if the poverty line is outside the
     *     transformation's range, or, for EB, if a surveyed unit's link is repeated or missing in either file
     */
    public PovertyMap map(UnitData survey, Census census, RandomStreams random) {
        if (greatestMargin.isPresent() && replicates == 0 && method != Method.ELL) {
            throw new InputException("A margin needs an MSE, and so a bootstrap.", "bootstrap");
        }
        PovertyMap asGiven = map(survey.units(), census, random);
        return mending && census.isRepeatable
                ? Mending.of(asGiven, remedies(survey.units(), census, asGiven, random))
                : asGiven;
    }

    /** The models to try in place of one that failed, the least changed first. */
    private List<Mending.Remedy> remedies(SurveyUnits survey, Census census, PovertyMap failed, RandomStreams random) {
        List<String> ignored = Mending.ignoredColumns(failed).stream()
                .filter(survey.table::has)
                .toList();
        boolean addsEffects = !levelEffects && ignored.stream().anyMatch(census.columns.levels()::contains);
        List<String> terms = ignored.stream()
                .filter(column -> !addsEffects || !census.columns.levels().contains(column))
                .map(MapChecks::termOf)
                .toList();
        // An offset belongs to its scale. A shift is the user's own treatment of zeros, which is theirs to change.
        boolean keepsScale = transformation == Transformation.ORDERED_QUANTILE
                || survey.hasOffset()
                || Math.abs(PowerScale.of(survey.regression.formula().responseScale())
                                .shift())
                        > 1e-9;
        List<Mending.Remedy> remedies = new ArrayList<>();
        for (boolean unequal : unequalVariances ? List.of(false) : List.of(false, true)) {
            for (boolean ranked : keepsScale ? List.of(false) : List.of(false, true)) {
                PovertyMapper other = changed(copy -> {
                    copy.levelEffects |= addsEffects;
                    copy.unequalVariances |= unequal;
                    copy.transformation = ranked ? Transformation.ORDERED_QUANTILE : transformation;
                });
                List<String> changes = Stream.of(
                                ranked ? "the transformation ordered-quantile" : "",
                                unequal ? "unequal variances" : "",
                                addsEffects ? "an effect for each level" : "",
                                terms.isEmpty() ? "" : "the term " + String.join(" + ", terms))
                        .filter(change -> !change.isEmpty())
                        .toList();
                if (!changes.isEmpty() && (Mending.misfits(failed) || !(ranked || unequal))) {
                    remedies.add(new Mending.Remedy(
                            String.join(" and ", changes),
                            () -> other.map(
                                    terms.isEmpty()
                                            ? survey
                                            : survey.withFormula(Formula.parse(
                                                    survey.regression.formula() + " + " + String.join(" + ", terms))),
                                    census,
                                    random)));
                }
            }
        }
        return remedies;
    }

    private PovertyMap map(SurveyUnits survey, Census census, RandomStreams random) {
        if (method == Method.EB && surveyIds.size() != survey.size()) {
            throw new InputException(
                    "The eb method needs a column that identifies the surveyed units in the census. Without one, use census-eb.",
                    "link");
        }
        if (survey.hasVarianceFactors() && census.columns.varianceFactor() == null) {
            throw new InputException(
                    "The survey has variance factors, so the census needs a column of them too.", "variance-factor");
        }
        List<String> columns = census.columns.ofCell();
        if (columns.stream()
                        .map(name -> name.strip().toLowerCase(Locale.ROOT))
                        .distinct()
                        .count()
                < columns.size()) {
            throw new InputException("A column can be only one of the area, a level and a subgroup, but these are "
                    + Text.list(columns) + ".");
        }
        Map<String, Integer> links = method == Method.EB ? surveyRowOfId() : Map.of();
        MapSurvey prepared = prepare(survey, census);
        double[] welfare = prepared.welfare;
        NestedFitter plain = new NestedFitter(survey, prepared.nesting);
        ScaleChoice choice = ScaleChoice.of(transformation, plain, prepared.given, welfare, prepared.line);
        double[] y = response(prepared, choice.scale());
        VarianceModel variances =
                unequalVariances ? VarianceModel.fit(survey, prepared.nesting, y) : VarianceModel.EQUAL;
        NestedFitter fitter = unequalVariances ? new NestedFitter(variances.applyTo(survey), prepared.nesting) : plain;
        BootstrapPopulations populations = new BootstrapPopulations(
                fitter,
                welfare,
                y,
                choice.scale(),
                method,
                resample,
                method == Method.ELL ? simulations : replicates,
                random.stream("poverty"),
                execution);
        CensusCoder coder = new CensusCoder(
                survey.regression,
                prepared.nesting,
                census.columns,
                prepared.nesting.hasClusters() ? survey.clusterColumn.orElse(null) : null,
                lineColumn,
                prepared.line,
                variances,
                Profile.Ranges.of(survey.regression.predictors().columns()),
                links);
        Inequality.Settings inequality = new Inequality.Settings(levels, mostKept, simulations);
        WelfareScale.Expectations expectations = choice.scale().at(prepared.line);
        List<CensusWork.Result> results = census.engine.run(
                new PovertyWork(coder, populations, prepared.line, expectations, inequality, benchmarked), execution);
        List<Notice> notices = new ArrayList<>(coder.review(results));
        notices.addAll(survey.notices);
        notices.addAll(prepared.notices);
        notices.addAll(choice.notices());
        notices.addAll(variances.notices());
        notices.addAll(notices(populations, results, prepared));

        MapFigures figures = new MapFigures(results, columns, inequality.names(), prepared);
        Optional<List<AreaEstimate>> unadjusted = benchmarked ? Optional.of(figures.areas(0)) : Optional.empty();
        if (benchmarked) {
            notices.add(new MapBenchmark(prepared, populations, results).apply(figures));
        }
        ModelFit fit = fitter.describe(populations.fit, y, choice.parameters()).withNotices(notices);
        return figures.toMap(
                Findings.check(
                        fit,
                        checked,
                        findings -> new MapChecks(
                                        findings,
                                        prepared,
                                        figures,
                                        new AreaMisfit(prepared, fitter, populations, expectations, execution),
                                        choice.kind(),
                                        unequalVariances)
                                .run(fitter, populations.fit, y, unadjusted, !populations.ell)),
                greatestMargin);
    }

    /** Returns the surveyed units' welfare on the model's scale, less any offsets. */
    private static double[] response(MapSurvey survey, WelfareScale scale) {
        Require.that(
                Double.isFinite(scale.threshold(survey.line)),
                survey.line,
                "The poverty line",
                "within the range of the model's transformation");
        double[] y = Vectors.of(
                survey.welfare.length,
                unit -> scale.forward(survey.welfare[unit])
                        - survey.data.regression.predictors().offset(unit));
        if (!Double.isFinite(Vectors.sum(y))) {
            throw new InputException(
                    "At common prices, some welfare is too far below 0 for the formula's shift. Use the ordered-quantile transformation.",
                    "transformation");
        }
        return y;
    }

    private Map<String, Integer> surveyRowOfId() {
        Map<String, Integer> rows = new HashMap<>();
        for (int row = 0; row < surveyIds.size(); row++) {
            String id = surveyIds.get(row);
            if (id.isBlank()) {
                throw new InputException(
                        "The survey has no link value in row " + (row + 1)
                                + ". Give every surveyed unit its own identifier, or use census-eb, which needs none.",
                        "link");
            }
            Integer first = rows.putIfAbsent(id, row);
            if (first != null) {
                throw new InputException(
                        "The survey has the link value " + Text.quote(id) + " in both row " + (first + 1) + " and row "
                                + (row + 1)
                                + ". Give every surveyed unit its own identifier, or use census-eb, which needs none.",
                        "link");
            }
        }
        return rows;
    }

    private List<Notice> notices(BootstrapPopulations populations, List<CensusWork.Result> results, MapSurvey survey) {
        double[] welfare = survey.welfare;
        List<Notice> notices = new ArrayList<>();
        if (populations.ell) {
            notices.add(
                    Notice.warning(
                            "ELL ignores each area's own sample, so its estimates are synthetic. What it reports as MSE is the variance over its simulations, which is too small if the model is at all wrong."));
        }
        if (survey.line <= Vectors.min(welfare) || survey.line > Vectors.max(welfare)) {
            notices.add(Notice.warning(
                    "The poverty line lies outside the survey's values, " + Text.rounded(Vectors.min(welfare)) + " to "
                            + Text.rounded(Vectors.max(welfare)) + ". It must be on the original scale."));
        }
        notices.addAll(VarianceSearch.unconverged(populations.fits.stream()
                .skip(1)
                .filter(fit -> !fit.converged())
                .count()));
        if (mostKept > 0 && results.stream().anyMatch(group -> group.units() > mostKept)) {
            notices.add(Notice.approximation("The Gini coefficient and quantiles are simulated on "
                    + Text.count(mostKept, "random census unit")
                    + " of each larger group, whose sampling noise is in their MSE, and somewhat overstated there."));
        }
        return notices;
    }
}
