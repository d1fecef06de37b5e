package org.quadrat.smallarea.unitlevel;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.ModelFit;
import org.quadrat.smallarea.internal.Spectrum;
import org.quadrat.smallarea.internal.VarianceSearch;
import org.quadrat.smallarea.internal.means.JointSums;
import org.quadrat.smallarea.internal.means.SurveyedMeans;
import org.quadrat.smallarea.internal.nested.SurveyUnits;

/**
 * Estimates the area means of several responses at once, by the nested-error model with covariance matrices for the area
 * effects, any cluster effects, and the units' errors.
 *
 * <p>A response borrows from the others where their area effects are correlated in another way than their errors. It gains
 * most if it was asked of only some units, so a unit may leave any of the responses blank. Each response has its own
 * covariates. The matrices are fitted by REML. The MSE is g1 + g2 + 2·g3, where g3 comes from the curvature of the
 * likelihood. Survey weights enter by pseudo-likelihood.
 *
 * <p>See Fuller and Harter (1987), "The multivariate components of variance model for small area estimation", in Small Area
 * Statistics, Wiley.
 */
public final class JointNestedError extends CopyOnChange<JointNestedError> {

    /** The search over the matrices grows as the square of the number of responses. */
    private static final int MOST_RESPONSES = 4;

    private static final double FINITE_STEP = 1e-3;

    private final List<Formula> formulas;
    private Optional<String> clusters = Optional.empty();
    private Optional<String> weights = Optional.empty();
    private boolean checked = true;

    private JointNestedError(List<Formula> formulas) {
        this.formulas = List.copyOf(formulas);
    }

    /**
     * Returns the model of these responses.
     *
     * @param formulas from two to four, each with another untransformed response
     */
    public static JointNestedError of(List<Formula> formulas) {
        Require.that(
                formulas.size() >= 2 && formulas.size() <= MOST_RESPONSES,
                formulas.size(),
                "The number of responses",
                "from 2 to " + MOST_RESPONSES);
        if (formulas.stream().map(Formula::response).distinct().count() < formulas.size()) {
            throw new InputException("Each formula needs a response of its own.", "formula");
        }
        return new JointNestedError(formulas);
    }

    /** Names the survey's clusters, as {@link UnitData#withClusters} does. */
    public JointNestedError withClusters(String column) {
        return changed(copy -> copy.clusters = Optional.of(column));
    }

    /** Names the survey's weights. */
    public JointNestedError withSurveyWeights(String column) {
        return changed(copy -> copy.weights = Optional.of(column));
    }

    /** Leaves the checks out, so that the MSEs are the model's own and {@code publishable} rests on the CV alone. */
    public JointNestedError withoutChecks() {
        return changed(copy -> copy.checked = false);
    }

    /**
     * Estimates every response in every area of the population.
     *
     * @param area the name of the column of area labels, in both tables
     * @param means a row for each area, as for {@link NestedError#estimate}
     * @param sizes each area's number of units; if empty, the sampling fractions are taken to be negligible
     * @return each response's estimates, under its name and in the order of the formulas
     * @throws InputException if one response's errors are a combination of the others', or two are never seen together
     */
    public Map<String, AreaEstimates> estimate(Table survey, String area, Table means, Optional<double[]> sizes) {
        List<String> labels = means.column(area).identifiers();
        List<int[]> answered = formulas.stream()
                .map(formula -> formula.rowsWithResponse(survey))
                .toList();
        List<SurveyedMeans> responses = IntStream.range(0, formulas.size())
                .mapToObj(j -> new SurveyedMeans(
                        data(survey.select(answered.get(j)), area, formulas.get(j))
                                .units(),
                        means,
                        labels,
                        sizes))
                .toList();
        Groups areas = survey.groups(area);
        Optional<Groups> nested = clusters.map(survey::groups)
                .map(named -> SurveyUnits.clustersWithin(areas, named))
                .filter(groups -> groups.count() > areas.count() && groups.count() < survey.rowCount());
        JointSums sums = new JointSums(
                responses.stream().map(SurveyedMeans::regression).toList(),
                answered,
                areas,
                nested,
                weights.map(name -> survey.column(name).numbers(w -> w > 0, "a weight above 0"))
                        .orElseGet(() -> Vectors.filled(survey.rowCount(), 1)));
        double[] start = sums.start();
        VarianceSearch.Found best = new VarianceSearch(
                        Collections.nCopies(start.length, VarianceSearch.Axis.loading()), sums::deviance)
                .from(List.<double[]>of(start), 0.1, 1e-6);
        JointSums.Fit fit = sums.at(best.parameters()).orElseThrow();
        List<List<JointSums.Fit>> shaken = shaken(sums, best);
        Map<String, AreaEstimates> estimates = new LinkedHashMap<>();
        for (int j = 0; j < formulas.size(); j++) {
            int own = j;
            SurveyedMeans response = responses.get(j);
            Function<JointSums.Fit, double[][]> predicted = each -> each.predict(own, response);
            double[][] figures = predicted.apply(fit);
            for (List<JointSums.Fit> pair : shaken) {
                double[] above = predicted.apply(pair.get(0))[0];
                double[] below = predicted.apply(pair.get(1))[0];
                Vectors.addScaled(
                        figures[1], 2, Vectors.of(above.length, d -> Vectors.square((above[d] - below[d]) / 2)));
            }
            ModelFit described = fit.describe(
                            j, formulas.stream().map(Formula::response).toList(), best.converged())
                    .withNotices(response.notices())
                    .withNotices(notices(survey.rowCount() - answered.get(j).length, formulas.get(j)))
                    .withNotices(response.clusterNotices(nested.isPresent()));
            estimates.put(
                    formulas.get(j).response(),
                    response.reviewed(
                            new AreaEstimates(response.estimates(figures[0], figures[1]), described),
                            Vectors.of(described.coefficients().values()),
                            Vectors.variance(response.regression().residuals()),
                            checked));
        }
        return Collections.unmodifiableMap(estimates);
    }

    private UnitData data(Table rows, String area, Formula formula) {
        UnitData plain = UnitData.of(rows, area, formula);
        UnitData data = clusters.map(plain::withClusters).orElse(plain);
        return weights.map(name -> data.withSurveyWeights(rows.column(name).numbers(w -> w > 0, "a weight above 0")))
                .orElse(data);
    }

    /**
     * Returns, for each principal axis of the parameters' uncertainty, the fits one standard error to either side. Half the
     * difference of their estimates is that axis's part of √g3. An axis along which the likelihood is flat moves nothing that
     * the data could tell, and is skipped.
     */
    private static List<List<JointSums.Fit>> shaken(JointSums sums, VarianceSearch.Found best) {
        int count = best.parameters().length;
        double[] single =
                Vectors.of(count, k -> sums.deviance(moved(best.parameters(), i -> i == k ? FINITE_STEP : 0)));
        DMatrixRMaj information = new DMatrixRMaj(count, count);
        for (int k = 0; k < count; k++) {
            for (int l = 0; l <= k; l++) {
                int first = k;
                int second = l;
                double both = sums.deviance(
                        moved(best.parameters(), i -> FINITE_STEP * ((i == first ? 1 : 0) + (i == second ? 1 : 0))));
                information.set(
                        k, l, (both - single[k] - single[l] + best.deviance()) / (2 * FINITE_STEP * FINITE_STEP));
                information.set(l, k, information.get(k, l));
            }
        }
        Spectrum axes = Spectrum.of(information);
        // The parameters are standard deviations of standardised responses, so none can be unsure by more than about 1.
        return IntStream.range(0, count)
                .filter(axis -> axes.values()[axis] > 1)
                .mapToObj(axis -> Stream.of(1, -1)
                        .flatMap(sign -> sums
                                .at(moved(
                                        best.parameters(),
                                        i -> sign * axes.vectors().get(i, axis) / Math.sqrt(axes.values()[axis])))
                                .stream())
                        .toList())
                .filter(pair -> pair.size() == 2)
                .toList();
    }

    private static double[] moved(double[] point, IntToDoubleFunction step) {
        return Vectors.of(point.length, i -> point[i] + step.applyAsDouble(i));
    }

    private List<Notice> notices(int blanks, Formula formula) {
        List<Notice> notices = new ArrayList<>();
        if (blanks > 0) {
            notices.add(
                    Notice.approximation(Text.quote(formula.response()) + " is blank in " + Text.count(blanks, "row")
                            + ". That is taken to depend at most on the covariates and the other responses."));
        }

        return notices;
    }
}
