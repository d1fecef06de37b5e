package org.quadrat.smallarea.unitlevel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.internal.census.CensusWork;

/**
 * Maps poverty from a survey and a census, through a nested-error model of transformed welfare.
 *
 * <p>Under EB and census EB, the poverty rate, gap and severity and the mean are exact expectations given the survey,
 * while the Gini coefficient and quantiles are simulated. Their MSEs come from a parametric bootstrap. Under ELL every
 * indicator is simulated. All methods assume that the model holds in the census, and that its covariates are defined as
 * the survey's are.
 *
 * <p>See Molina and Rao (2010), "Small area estimation of poverty indicators", Canadian Journal of Statistics 38, and
 * Elbers, Lanjouw and Lanjouw (2003), "Micro-level estimation of poverty and inequality", Econometrica 71.
 */
public final class PovertyMapper {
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
        BOX_COX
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
    private static final double MOST_POWER = 1.5;
    private static final List<String> ADDITIVE = List.of("poverty_rate", "poverty_gap", "poverty_severity", "mean");

    private final Method method;
    private final double line;
    private int replicates = DEFAULT_BOOTSTRAP;
    private int simulations;
    private boolean resample;
    private Transformation transformation = DEFAULT_TRANSFORMATION;
    private double[] levels = new double[0];
    private int mostKept;
    private List<String> surveyIds = List.of();
    private Execution execution = Execution.standard();

    private PovertyMapper(Method method, double line) {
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
        return new PovertyMapper(method, Require.positive(povertyLine, "The poverty line"));
    }

    private PovertyMapper changed(Consumer<PovertyMapper> change) {
        PovertyMapper copy = new PovertyMapper(method, line);
        copy.replicates = replicates;
        copy.simulations = simulations;
        copy.resample = resample;
        copy.transformation = transformation;
        copy.levels = levels;
        copy.mostKept = mostKept;
        copy.surveyIds = surveyIds;
        copy.execution = execution;
        change.accept(copy);
        return copy;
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

    /** Sets the threads and the progress listener, neither of which changes a result. */
    public PovertyMapper with(Execution how) {
        return changed(copy -> copy.execution = how);
    }

    /**
     * Fits the model to the survey, and estimates every area, level and subgroup in one pass over the census.
     *
     * @param random the source of the bootstrap and the simulations
     * @throws InputException if the census lacks a covariate or a surveyed area, if the poverty line is outside the
     *     transformation's range, or, for EB, if a surveyed unit's link is repeated or missing in either file
     */
    public PovertyMap map(UnitData survey, Census census, RandomStreams random) {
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
        NestedFitter fitter = new NestedFitter(survey);
        WelfareScale given = WelfareScale.of(survey.regression.formula().responseScale());
        double[] welfare =
                Arrays.stream(survey.regression.response()).map(given::back).toArray();
        WelfareScale scale = scale(fitter, given, welfare);
        Require.that(
                Double.isFinite(scale.forward(line)),
                line,
                "The poverty line",
                "within the range of the model's transformation");
        double[] y = Vectors.of(
                welfare.length,
                unit -> scale.forward(welfare[unit])
                        - survey.regression.predictors().offset(unit));
        BootstrapPopulations populations = new BootstrapPopulations(
                fitter,
                y,
                scale,
                method,
                resample,
                method == Method.ELL ? simulations : replicates,
                random.stream("poverty"),
                execution);
        CensusCoder coder = new CensusCoder(survey.regression, survey.areas, census.columns, links);
        Inequality.Settings inequality = new Inequality.Settings(levels, mostKept, simulations);
        List<CensusWork.Result> results =
                census.engine.run(new PovertyWork(coder, populations, line, inequality), execution);
        coder.requireWholeSurvey(inColumn(results, 0));

        List<String> names =
                Stream.concat(ADDITIVE.stream(), inequality.names().stream()).toList();
        Map<String, PovertyMap.Breakdown> breakdowns = new LinkedHashMap<>();
        for (int c = 1; c < columns.size(); c++) {
            breakdowns.put(columns.get(c), breakdown(inColumn(results, c), names, survey, welfare));
        }
        Map<String, Double> chosen = transformation == Transformation.FORMULA
                ? Map.of()
                : Map.of("lambda", scale.power(), "shift", scale.shift());
        return new PovertyMap(
                breakdown(inColumn(results, 0), names, survey, welfare),
                breakdowns,
                fitter.describe(populations.fit, y, chosen).withNotices(notices(populations, results, welfare)));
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

    private WelfareScale scale(NestedFitter fitter, WelfareScale given, double[] welfare) {
        double least = Math.min(line, Vectors.min(welfare));
        double sd = Math.sqrt(Vectors.variance(welfare));
        if (transformation != Transformation.FORMULA
                && IntStream.range(0, welfare.length)
                        .anyMatch(unit -> fitter.data.regression.predictors().offset(unit) != 0)) {
            throw new InputException(
                    "An offset belongs to one scale, so the transformation cannot be chosen. Leave one of them out.",
                    "transformation");
        }
        if (transformation == Transformation.BOX_COX && !(given.factor() * least + given.shift() > 0)) {
            throw new InputException(
                    "Box-Cox needs positive values, and the least is " + Text.rounded(least)
                            + ". Add a shift, as in log(income + 1000).",
                    "formula");
        }
        return switch (transformation) {
            case FORMULA -> given;
            case LOG_SHIFT ->
                WelfareScale.best(
                        fitter, welfare, logGap -> new WelfareScale(0, 1, sd * Math.exp(logGap) - least), -7, 3);
            case BOX_COX ->
                WelfareScale.best(
                        fitter,
                        welfare,
                        power -> new WelfareScale(power < 0.01 ? 0 : power, given.factor(), given.shift()),
                        0,
                        MOST_POWER);
        };
    }

    /** Returns the results for one column's groups, in the order of their labels. */
    private static List<CensusWork.Result> inColumn(List<CensusWork.Result> results, int column) {
        Map<String, CensusWork.Result> byLabel = results.stream()
                .filter(result -> result.group().column() == column)
                .collect(Collectors.toMap(result -> result.group().label(), result -> result));
        return Groups.of(List.copyOf(byLabel.keySet())).labels().stream()
                .map(byLabel::get)
                .toList();
    }

    private PovertyMap.Breakdown breakdown(
            List<CensusWork.Result> groups, List<String> names, UnitData survey, double[] welfare) {
        Map<String, List<AreaEstimate>> indicators = new LinkedHashMap<>();
        IntStream.range(0, names.size())
                .forEach(k -> indicators.put(
                        names.get(k),
                        groups.stream()
                                .map(group -> estimate(group, k, survey, welfare))
                                .toList()));
        return new PovertyMap.Breakdown(
                indicators, groups.stream().map(CensusWork.Result::population).toList());
    }

    /**
     * Returns one indicator of one group. The additive indicators of a surveyed area also get a direct estimate, for
     * comparison.
     */
    private AreaEstimate estimate(CensusWork.Result result, int indicator, UnitData survey, double[] welfare) {
        String label = result.group().label();
        int area = result.group().column() == 0 && indicator < ADDITIVE.size() ? survey.areas.indexOf(label) : -1;
        double[] direct = area < 0
                ? new double[] {Double.NaN, Double.NaN}
                : survey.directMean(area, unit -> {
                    double[] own = new double[ADDITIVE.size()];
                    WelfareScale.addKnown(welfare[unit], line, 1, own, 0);
                    return own[indicator];
                });
        return AreaEstimate.of(
                label, direct[0], direct[1], result.estimates()[indicator], result.mses()[indicator], result.sampled());
    }

    private List<Notice> notices(BootstrapPopulations populations, List<CensusWork.Result> results, double[] welfare) {
        List<Notice> notices = new ArrayList<>();
        if (populations.ell) {
            notices.add(
                    Notice.warning(
                            "ELL ignores each area's own sample, so its estimates are synthetic. What it reports as MSE is the variance over its simulations, which is too small if the model is at all wrong."));
        }
        if (line <= Vectors.min(welfare) || line > Vectors.max(welfare)) {
            notices.add(Notice.warning(
                    "The poverty line lies outside the survey's values, " + Text.rounded(Vectors.min(welfare)) + " to "
                            + Text.rounded(Vectors.max(welfare)) + ". It must be on the original scale."));
        }
        long failed = populations.fits.stream()
                .skip(1)
                .filter(fit -> !fit.converged())
                .count();
        if (failed > 0) {
            notices.add(
                    Notice.warning("The fit did not converge in " + Text.count(failed, "bootstrap replicate") + "."));
        }
        if (transformation == Transformation.BOX_COX && populations.scale.power() > MOST_POWER - 0.01) {
            notices.add(Notice.warning(
                    "The Box-Cox power is at its limit of " + MOST_POWER + ", so this family may not suit the data."));
        }
        if (transformation != Transformation.FORMULA) {
            notices.add(Notice.approximation("The MSE takes the chosen transformation as known."));
        }
        if (mostKept > 0 && results.stream().anyMatch(group -> group.units() > mostKept)) {
            notices.add(Notice.approximation("The Gini coefficient and quantiles are simulated on "
                    + Text.count(mostKept, "random census unit")
                    + " of each larger group, whose sampling noise is in their MSE, and somewhat overstated there."));
        }
        return notices;
    }
}
