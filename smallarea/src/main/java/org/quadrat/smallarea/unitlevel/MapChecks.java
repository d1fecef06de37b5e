package org.quadrat.smallarea.unitlevel;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.Check;
import org.quadrat.smallarea.internal.census.CensusWork;
import org.quadrat.smallarea.internal.checks.Finding;
import org.quadrat.smallarea.internal.checks.Findings;
import org.quadrat.smallarea.internal.checks.ResidualShape;
import org.quadrat.smallarea.internal.checks.SurveyComparison;
import org.quadrat.smallarea.internal.means.CovariateChecks;
import org.quadrat.smallarea.internal.nested.NestedFitter;
import org.quadrat.smallarea.internal.scale.WelfareScale;

/** Tests a poverty map against its own survey and census, and changes its MSEs and marks as the tests require. */
final class MapChecks {
    /** How the subject of a breakdown's check begins. The column's name follows. */
    static final String BREAKDOWN = "Breakdown by ";

    /** The share of a group's census records that may be left out for blank covariates. */
    private static final double MOST_BLANK = 0.1;

    /**
     * The gap or the mean withdraws every mark only if it is off by this share, and so does a
     * rate that benchmarking had to move so far.
     */
    private static final double GROSS = 0.25;

    /** That share for each indicator. The severity hangs on the few poorest units, and never takes the others' marks. */
    private static final List<Double> TOLERATED =
            List.of(SurveyComparison.TOLERATED, GROSS, Double.POSITIVE_INFINITY, GROSS);

    /** The severity is the most skewed figure by far, so its tests need the most evidence. */
    private static final int SEVERITY = 2;

    /** A category's residuals are off if their mean is 3 standard errors and this many standard deviations from 0. */
    private static final double MATERIAL = 0.05;

    private final MapSurvey survey;
    private final MapFigures figures;
    private final AreaMisfit misfit;
    private final Findings checks;
    private final String remedy;

    MapChecks(
            Findings checks,
            MapSurvey survey,
            MapFigures figures,
            AreaMisfit misfit,
            PovertyMapper.Transformation transformation,
            boolean unequalVariances) {
        this.checks = checks;
        this.misfit = misfit;
        this.survey = survey;
        this.figures = figures;
        this.remedy = (survey.hasOwnLines ? "Check that the poverty lines have the same units in both files. " : "")
                + (transformation == PovertyMapper.Transformation.ORDERED_QUANTILE || survey.data.hasOffset()
                        ? "Better covariates"
                                + (unequalVariances
                                        ? ""
                                        : ", or unequal variances" + Settings.see("unequal-variances") + ",")
                                + " may fit more closely."
                        : "Use the transformation ordered-quantile" + Settings.see("transformation")
                                + ", which suits welfare of any shape.")
                + survey.data.designRemedy();
    }

    /**
     * Runs every check. Groups whose census records are at fault are withheld first, so that they do not enter the
     * comparisons with the survey.
     *
     * @param y the response on the model's scale
     * @param unadjusted the areas' poverty rates before benchmarking, if there was any
     * @param isBest whether each area's estimate uses its own sample
     */
    void run(
            NestedFitter fitter,
            NestedFitter.Fit fit,
            double[] y,
            Optional<List<AreaEstimate>> unadjusted,
            boolean isBest) {
        CovariateChecks covariates = new CovariateChecks(survey.data, fit.coefficients(), fit.totalSd());
        checks.note(covariates.wildValues(figures.results(0)));
        blanks();
        figures.withhold(group -> CovariateChecks.isSpoilt(group) || isMostlyBlank(group));
        List<Finding> onAll = new ArrayList<>(covariates.withCensus(figures.results(0)));
        for (int k = 0; k < WelfareScale.ADDITIVE; k++) {
            onAll.addAll(againstSurvey(k, unadjusted, isBest));
        }
        onAll.add(ResidualShape.of(survey.data.evenlyWeighted(fitter.standardisedResiduals(fit, y)), true, remedy));
        for (Finding finding : onAll) {
            checks.note(finding.check());
            if (finding.check().outcome() == Check.Outcome.WITHDRAWN) {
                figures.withhold(group -> true);
            }
        }
        double[] fitted = fitter.fitted(fit, fitter.nesting.areaLevel);
        double[] residuals = Vectors.of(y.length, unit -> (y[unit] - fitted[unit]) / fit.totalSd());
        for (String column : survey.unmodelled) {
            Finding finding = unmodelled(column, residuals);
            checks.note(finding.check());
            if (finding.check().failed()) {
                figures.withhold(group -> figures.columnOf(group).equals(column));
            }
        }
    }

    private static boolean isMostlyBlank(CensusWork.Result group) {
        return group.profile().blanks()
                > MOST_BLANK * (group.units() + group.profile().blanks());
    }

    private void blanks() {
        List<String> areas = figures.results(0).stream()
                .filter(MapChecks::isMostlyBlank)
                .map(area -> area.group().label())
                .toList();
        if (!areas.isEmpty()) {
            checks.note(new Check(
                    "Blank covariates",
                    Check.Outcome.WITHDRAWN,
                    "Over a tenth of the census records of " + Text.list(areas)
                            + " have a blank covariate, so the figures there are not marked publishable."
                            + " Fill them in, or leave that covariate out of the formula."));
        }
    }

    /** Raises an indicator's MSEs at every level, and leaves the withdrawal of marks to the caller. */
    private List<Finding> againstSurvey(int k, Optional<List<AreaEstimate>> unadjusted, boolean isBest) {
        SurveyComparison comparison = new SurveyComparison(
                MapFigures.ADDITIVE.get(k).replace('_', ' '),
                remedy,
                SurveyComparison.AMONG_MANY * (k == SEVERITY ? 2 : 1));
        IntToDoubleFunction value = survey.indicator(k);
        List<AreaEstimate> fitted = figures.areas(k);
        List<Finding> findings = new ArrayList<>();
        if (unadjusted.isEmpty()) {
            survey.direct
                    .inAggregate(comparison, fitted, value, TOLERATED.get(k))
                    .ifPresent(findings::add);
        } else if (k == 0) {
            survey.direct
                    .inAggregate(comparison, unadjusted.get(), value, GROSS)
                    .filter(finding -> finding.check().outcome() != Check.Outcome.MSE_RAISED)
                    .ifPresent(findings::add);
        }
        findings.forEach(finding -> raise(k, finding));
        // A figure that is clearly off loses its own mark, even where the others keep theirs.
        if (unadjusted.isEmpty()
                && survey.direct
                        .inAggregate(comparison, fitted, value, SurveyComparison.TOLERATED)
                        .filter(finding -> finding.check().outcome() == Check.Outcome.WITHDRAWN)
                        .isPresent()) {
            figures.change(k, AreaEstimate::withheldFromPublication);
        }
        misfit.apply(k, figures, remedy).ifPresent(check -> findings.add(new Finding(check, UnaryOperator.identity())));
        survey.direct
                .acrossAreas(comparison, fitted, figures.areas(k), value, isBest, d ->
                        (double) figures.results(0).get(d).units())
                .ifPresent(finding -> {
                    findings.add(finding);
                    raise(k, finding);
                });
        return findings;
    }

    private void raise(int indicator, Finding finding) {
        figures.change(
                indicator,
                area -> area.moved(
                        area.estimate(), finding.action().apply(area).mse().orElse(Double.NaN)));
    }

    /** Tests whether the categories of a column that the model ignores differ by more than the model allows. */
    private Finding unmodelled(String column, double[] residuals) {
        String subject = BREAKDOWN + column;
        String ignored = "The model has no term or effect for " + Text.quote(column);
        String term = termOf(column);
        if (!survey.data.table.has(column)) {
            return Finding.withdrawn(
                    subject,
                    ignored
                            + ", and the survey lacks that column, so the figures by it cannot be checked and are not marked"
                            + " publishable. Add the column to the survey.");
        }
        Column labels = survey.data.table.column(column);
        Groups categories = Groups.of(residuals.length, unit -> labels.isMissing(unit) ? "" : labels.label(unit));
        double overall = survey.direct
                .over(Vectors.indices(residuals.length), unit -> residuals[unit])
                .value();
        boolean differ = IntStream.range(0, categories.count())
                .mapToObj(
                        category -> survey.direct.over(categories.members(category), unit -> residuals[unit] - overall))
                .anyMatch(mean ->
                        mean.clusters() >= 10 && Math.abs(mean.value()) > Math.max(MATERIAL, 3 * mean.standardError()));
        return differ
                ? Finding.withdrawn(
                        subject,
                        ignored
                                + ", yet the survey shows that its categories differ, so the figures by it are not marked"
                                + " publishable. Add " + term + " to the formula.")
                : Finding.caution(
                        subject,
                        ignored + ", so its categories differ in the map only through the other covariates. The survey"
                                + " shows no clear difference beyond those. To allow for one, add " + term
                                + " to the formula.");
    }

    static String termOf(String column) {
        return "factor(" + (column.matches("[\\p{L}_][\\p{L}\\d_.]*") ? column : "`" + column + "`") + ")";
    }
}
