package org.quadrat.smallarea.internal.means;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.smallarea.Check;
import org.quadrat.smallarea.internal.census.CensusWork;
import org.quadrat.smallarea.internal.census.Profile;
import org.quadrat.smallarea.internal.checks.Finding;
import org.quadrat.smallarea.internal.nested.SurveyUnits;
import org.quadrat.smallarea.internal.scale.WelfareScale;

/**
 * Compares each predictor between the survey and the population. Every surveyed unit is set against its own area's
 * population, so the comparison holds however the sample was allocated to areas.
 */
public final class CovariateChecks {
    /** A difference is clear beyond this many standard errors, which allows for the testing of many predictors. */
    private static final double CLEAR = 3.5;

    /**
     * A difference matters if it moves the predictions by this share of a unit's standard deviation, which changes a
     * poverty rate by up to two percentage points.
     */
    private static final double MATERIAL = 0.05;

    /** The factor by which the two spreads may differ. */
    private static final double LIKE_SPREAD = 1.25;

    /** The share of a group's records, or of its predicted welfare, that may come from wild values. */
    private static final double MOST_WILD = 0.02;

    public static final String SUBJECT = "Covariates";

    private final DirectEstimates direct;
    private final Groups areas;
    private final List<String> names;
    private final double[][] columns;
    private final double[] coefficients;
    private final double totalSd;

    /** The standard deviation is that of a unit about the regression. */
    public CovariateChecks(SurveyUnits survey, double[] coefficients, double totalSd) {
        this.direct = DirectEstimates.of(survey);
        this.areas = survey.areas;
        this.names = survey.regression.predictors().names();
        this.columns = survey.regression.predictors().columns();
        this.coefficients = coefficients;
        this.totalSd = totalSd;
    }

    /**
     * Compares the predictors' means and, if they are known, their mean distances from the survey's mean.
     *
     * @param means each area's population means, by its label
     * @param distances each area's mean distances, or nothing
     * @param source what to call the population
     */
    List<Finding> compare(Map<String, double[]> means, Map<String, double[]> distances, String source) {
        int[] units = direct.unitsIn(means::containsKey);
        List<Finding> findings = new ArrayList<>();
        for (int c = 0; c < columns.length; c++) {
            double[] x = columns[c];
            double centre = Vectors.mean(x);
            double own = direct.over(units, unit -> x[unit]).value();
            double spread =
                    direct.over(units, unit -> Math.abs(x[unit] - centre)).value();
            DirectEstimates.Mean level = excess(means, c, units, unit -> x[unit]);
            if (isClear(level)
                    && (matters(c, level) || Math.abs(level.value()) > (LIKE_SPREAD - 1) * spread)
                    && spread > 0) {
                findings.add(differs(c, "mean", own, level, source));
            } else if (!distances.isEmpty() && spread > 0) {
                DirectEstimates.Mean width = excess(distances, c, units, unit -> Math.abs(x[unit] - centre));
                if (isClear(width) && Math.abs(Math.log1p(width.value() / spread)) > Math.log(LIKE_SPREAD)) {
                    findings.add(differs(c, "mean deviation", spread, width, source));
                }
            }
        }
        return findings.isEmpty()
                ? List.of(Finding.passed(
                        SUBJECT,
                        "Each has a like mean" + (distances.isEmpty() ? "" : " and spread") + " in the survey and in "
                                + source + "."))
                : findings;
    }

    private DirectEstimates.Mean excess(Map<String, double[]> population, int c, int[] units, IntToDoubleFunction own) {
        return direct.over(
                units,
                unit -> Objects.requireNonNull(population.get(areas.labelOf(unit)))[c] - own.applyAsDouble(unit));
    }

    private static boolean isClear(DirectEstimates.Mean difference) {
        return Math.abs(difference.value()) > CLEAR * difference.standardError();
    }

    private boolean matters(int c, DirectEstimates.Mean difference) {
        return Math.abs(difference.value() * coefficients[c]) > MATERIAL * totalSd;
    }

    private Finding differs(int c, String what, double own, DirectEstimates.Mean difference, String source) {
        String found =
                "The " + what + " of " + Text.quote(names.get(c)) + " is " + Text.rounded(own) + " in the survey, but "
                        + Text.rounded(own + difference.value()) + " in the same areas of " + source + ".";
        String remedy = " Define and code it alike in both, or leave it out of the formula."
                + (direct.survey().weights.isPresent()
                        ? ""
                        : " If the units had unequal chances of selection, give their weights" + Settings.see("weight")
                                + ".");
        return matters(c, difference)
                ? Finding.withdrawn(SUBJECT, found + " No figure is marked publishable." + remedy)
                : Finding.caution(SUBJECT, found + " It has little effect on the estimates." + remedy);
    }

    /** Compares the predictors with those of a census, and looks for wild values in both. */
    public List<Finding> withCensus(List<CensusWork.Result> results) {
        Map<String, double[]> means = new HashMap<>();
        Map<String, double[]> distances = new HashMap<>();
        for (CensusWork.Result area : results) {
            Profile profile = area.profile();
            means.put(area.group().label(), Vectors.of(columns.length, c -> profile.sums[c] / area.units()));
            distances.put(area.group().label(), Vectors.of(columns.length, c -> profile.distances[c] / area.units()));
        }
        List<Finding> findings = new ArrayList<>(compare(means, distances, "the census"));
        boolean isLarger = results.stream().mapToLong(CensusWork.Result::units).sum() >= areas.rowCount();
        for (int c = 0; c < columns.length && isLarger; c++) {
            double[] range = range(results, c);
            double margin = range[1] - range[0];
            double wild =
                    Vectors.max(columns[c]) > range[1] + margin ? Vectors.max(columns[c]) : Vectors.min(columns[c]);
            if (margin > 0 && (wild > range[1] + margin || wild < range[0] - margin)) {
                findings.add(
                        Finding.withdrawn(
                                "Wild values",
                                "The survey has the value " + Text.rounded(wild) + " of " + Text.quote(names.get(c))
                                        + ", which runs from " + Text.rounded(range[0]) + " to "
                                        + Text.rounded(range[1])
                                        + " in the census. No figure is marked publishable. If it is a code for a missing value, remove those rows."));
            }
        }
        return findings;
    }

    private static double[] range(List<CensusWork.Result> results, int c) {
        return new double[] {
            results.stream().mapToDouble(area -> area.profile().least[c]).min().orElseThrow(),
            results.stream()
                    .mapToDouble(area -> area.profile().greatest[c])
                    .max()
                    .orElseThrow()
        };
    }

    /** Returns whether wild values make up too much of a group's records, or of its predicted welfare. */
    public static boolean isSpoilt(CensusWork.Result group) {
        return group.profile().wildUnits() > MOST_WILD * group.units()
                || group.profile().wildWelfare()
                        > MOST_WILD * Math.abs(group.estimates()[WelfareScale.MEAN]) * group.population();
    }

    /** Describes the census's wild values. The caller withholds the groups that they spoil. */
    public Check wildValues(List<CensusWork.Result> results) {
        List<String> found = new ArrayList<>();
        for (int c = 0; c < columns.length; c++) {
            int column = c;
            long count = (long) results.stream()
                    .mapToDouble(area -> area.profile().wild[column])
                    .sum();
            double[] range = range(results, c);
            double least = Vectors.min(columns[c]);
            double greatest = Vectors.max(columns[c]);
            if (count > 0) {
                found.add("In " + Text.count(count, "census record") + ", " + Text.quote(names.get(c)) + " reaches "
                        + Text.rounded(range[1] - greatest > least - range[0] ? range[1] : range[0])
                        + ", far outside the survey's " + Text.rounded(least) + " to " + Text.rounded(greatest) + ".");
            }
        }
        if (found.isEmpty()) {
            return new Check(
                    "Wild values", Check.Outcome.PASSED, "No census value lies far outside the survey's range.");
        }
        List<String> spoilt = results.stream()
                .filter(CovariateChecks::isSpoilt)
                .map(area -> area.group().label())
                .toList();
        return new Check(
                "Wild values",
                spoilt.isEmpty() ? Check.Outcome.CAUTION : Check.Outcome.WITHDRAWN,
                String.join(" ", found)
                        + (spoilt.isEmpty()
                                ? ""
                                : " The figures of " + Text.list(spoilt) + " are not marked publishable.")
                        + " If that is a code for a missing value, make it blank. If it is real, a log of the covariate tames it.");
    }
}
