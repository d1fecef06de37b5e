package org.quadrat.smallarea.internal.means;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.quadrat.core.InputException;
import org.quadrat.core.formula.Predictors;
import org.quadrat.core.formula.Regression;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.Cholesky;
import org.quadrat.core.internal.matrix.LeastSquares;
import org.quadrat.core.table.Groups;
import org.quadrat.smallarea.ModelFit;
import org.quadrat.smallarea.internal.Dense;
import org.quadrat.smallarea.unitlevel.JointNestedError;

/**
 * The restricted likelihood of a {@link JointNestedError} model, from sums over its clusters and areas.
 *
 * <p>Each response is standardised about its ordinary regression, and its predictors are made orthonormal. A unit's
 * predictors and responses form one row, each of whose columns belongs to one response. Units that answered the same
 * responses share a precision matrix, so only their sums and cross-products are kept.
 *
 * <p>For a group of units let H = Z'WZ and S = Z'W[X y], where W is their precision and Z maps the group's effect to them. An
 * effect with the covariance LL' has the covariance A = L(I + L'HL)⁻¹L' given the data. Integrating it out takes S'AS from the
 * cross-products, and leaves H − HAH and S − HAS for the level above.
 *
 * <p>The parameters are the lower triangles of the Cholesky factors L: the errors', the areas' and then any clusters'.
 */
public final class JointSums {

    /** The units of one cluster, or of one area if there are no clusters, that answered the same responses. */
    private record Cell(int pattern, double[] sums) {}

    private final List<Regression> regressions;
    private final List<int[]> answered;
    private final Groups areas;
    private final Optional<Groups> clusters;
    private final int count;
    private final List<LeastSquares> bases;
    private final double[] scales;

    /** The first column of each response's predictors. The responses follow the last. */
    private final int[] first;

    private final int width;
    private final int[] owner;

    /** The cross-products of the units with each pattern, whose bits say which responses were answered. */
    private final Map<Integer, double[]> products = new TreeMap<>();

    /** The cells of each area, by cluster. Their sums end with the number of units. */
    private final List<List<List<Cell>>> cells;

    private final double[] unitsOfPattern;
    private final double[] frequencies;

    /** The weights count as frequencies, once they are scaled to the effective size of each cluster, or of each area if there are none. */
    public JointSums(
            List<Regression> regressions,
            List<int[]> answered,
            Groups areas,
            Optional<Groups> clusters,
            double[] weights) {
        Groups finest = clusters.orElse(areas);
        double[] scaling = Vectors.of(finest.count(), group -> {
            double[] own = Vectors.select(weights, finest.members(group));
            return Vectors.sum(own) / Vectors.dot(own, own);
        });
        frequencies = Vectors.of(weights.length, unit -> weights[unit] * scaling[finest.groupOf(unit)]);
        this.regressions = regressions;
        this.answered = answered;
        this.areas = areas;
        this.clusters = clusters;
        count = regressions.size();
        bases = regressions.stream()
                .map(each -> new LeastSquares(each.predictors().columns()))
                .toList();
        scales = Vectors.of(
                count, j -> Math.sqrt(Vectors.variance(regressions.get(j).residuals())));
        first = new int[count + 1];
        IntStream.range(0, count)
                .forEach(j -> first[j + 1] = first[j] + bases.get(j).columnCount());
        width = first[count] + count;
        owner = new int[width];
        double[][] rows = new double[areas.rowCount()][width];
        int[] patterns = new int[rows.length];
        for (int j = 0; j < count; j++) {
            Arrays.fill(owner, first[j], first[j + 1], j);
            owner[first[count] + j] = j;
            double[][] basis = bases.get(j).basis();
            double[] residuals = regressions.get(j).residuals();
            for (int k = 0; k < residuals.length; k++) {
                int unit = answered.get(j)[k];
                patterns[unit] |= 1 << j;
                rows[unit][first[count] + j] = residuals[k] / scales[j];
                for (int c = 0; c < basis.length; c++) {
                    rows[unit][first[j] + c] = basis[c][k];
                }
            }
        }
        unitsOfPattern = new double[1 << count];
        cells = IntStream.range(0, areas.count())
                .mapToObj(area -> cellsOf(areas.members(area), rows, patterns))
                .toList();
        int[] complete = IntStream.range(0, rows.length)
                .filter(unit -> patterns[unit] == (1 << count) - 1)
                .toArray();
        LeastSquares together = new LeastSquares(IntStream.range(0, width)
                .mapToObj(c -> Vectors.of(complete.length, k -> rows[complete[k]][c]))
                .toArray(double[][]::new));
        if (complete.length > width && IntStream.range(first[count], width).anyMatch(together::isAliased)) {
            throw new InputException(
                    "One response is a combination of the others, as a total is of its parts. Leave it out.",
                    "formula");
        }
        for (int a = 0; a < count; a++) {
            for (int b = 0; b < a; b++) {
                int both = 1 << a | 1 << b;
                if (products.keySet().stream().noneMatch(pattern -> (pattern & both) == both)) {
                    throw new InputException(
                            "No unit has both "
                                    + Text.quote(regressions.get(b).formula().response()) + " and "
                                    + Text.quote(regressions.get(a).formula().response()) + ". Model them apart.",
                            "formula");
                }
            }
        }
    }

    private List<List<Cell>> cellsOf(int[] units, double[][] rows, int[] patterns) {
        Map<Integer, Map<Integer, Cell>> byCluster = new TreeMap<>();
        for (int unit : units) {
            if (patterns[unit] != 0) {
                double[] row = rows[unit];
                double[] sums = byCluster
                        .computeIfAbsent(
                                clusters.isPresent() ? clusters.get().groupOf(unit) : 0, cluster -> new TreeMap<>())
                        .computeIfAbsent(patterns[unit], pattern -> new Cell(pattern, new double[width + 1]))
                        .sums;
                double[] cross = products.computeIfAbsent(patterns[unit], pattern -> new double[width * width]);
                for (int a = 0; a < width; a++) {
                    sums[a] += frequencies[unit] * row[a];
                    for (int b = 0; b < width; b++) {
                        cross[a * width + b] += frequencies[unit] * row[a] * row[b];
                    }
                }
                sums[width] += frequencies[unit];
                unitsOfPattern[patterns[unit]] += frequencies[unit];
            }
        }
        return byCluster.values().stream().map(own -> List.copyOf(own.values())).toList();
    }

    /** Returns parameters with independent responses, and most of each one's variance between units. */
    public double[] start() {
        return IntStream.range(0, clusters.isPresent() ? 3 : 2)
                .boxed()
                .flatMap(level -> IntStream.range(0, count)
                        .boxed()
                        .flatMap(i -> IntStream.rangeClosed(0, i).mapToObj(j -> j < i ? 0 : level == 0 ? 0.9 : 0.3)))
                .mapToDouble(Double::doubleValue)
                .toArray();
    }

    private DMatrixRMaj factor(double[] parameters, int level) {
        return Dense.of(
                count, count, (i, j) -> j > i ? 0 : parameters[level * count * (count + 1) / 2 + i * (i + 1) / 2 + j]);
    }

    public double deviance(double[] parameters) {
        return at(parameters).map(fit -> fit.deviance).orElse(Double.POSITIVE_INFINITY);
    }

    /** Returns the fit at these parameters, unless they make the errors' covariance singular. */
    public Optional<Fit> at(double[] parameters) {
        List<DMatrixRMaj> factors = IntStream.range(0, clusters.isPresent() ? 3 : 2)
                .mapToObj(level -> factor(parameters, level))
                .toList();
        return IntStream.range(0, count).allMatch(j -> Math.abs(factors.get(0).get(j, j)) > 1e-4)
                ? Optional.of(new Fit(factors))
                : Optional.empty();
    }

    /** The matrices H and S of a group. The columns of S are the predictors', and one for all the responses. */
    private record Group(DMatrixRMaj information, DMatrixRMaj sums) {}

    /** The generalised regression and the area effects at given covariance matrices, on the standardised scale. */
    public final class Fit {

        private final int p = first[count];
        private final List<DMatrixRMaj> covariances;
        private final DMatrixRMaj cross = new DMatrixRMaj(p + 1, p + 1);
        private final Map<Integer, DMatrixRMaj> precisions = new HashMap<>();

        /** Each area's A, and its AS. */
        private final List<Group> effects = new ArrayList<>();

        private final Cholesky normal;
        private final double[] coefficients;
        private double deviance;

        private Fit(List<DMatrixRMaj> factors) {
            covariances = factors.stream()
                    .map(factor -> CommonOps_DDRM.multTransB(factor, factor, null))
                    .toList();
            products.forEach(this::addUnits);
            for (List<List<Cell>> area : cells) {
                Group total = new Group(new DMatrixRMaj(count, count), new DMatrixRMaj(count, p + 1));
                for (List<Cell> cluster : area) {
                    Group own = groupOf(cluster);
                    CommonOps_DDRM.addEquals(total.information, own.information);
                    CommonOps_DDRM.addEquals(total.sums, own.sums);
                    if (clusters.isPresent()) {
                        Group effect = integrated(own, factors.get(2));
                        CommonOps_DDRM.multAdd(
                                -1,
                                own.information,
                                Dense.times(effect.information, own.information),
                                total.information);
                        CommonOps_DDRM.multAdd(-1, own.information, effect.sums, total.sums);
                    }
                }
                effects.add(integrated(total, factors.get(1)));
            }
            normal = Dense.factor(Dense.of(p, p, cross::get))
                    .orElseThrow(() -> new InputException(
                            "The responses' covariates cannot be told apart. Use fewer.", "formula"));
            double[] whitened = normal.whitened(Vectors.of(p, c -> cross.get(c, p)));
            coefficients = normal.solveTransposed(whitened);
            deviance += normal.logDeterminant() + cross.get(p, p) - Vectors.dot(whitened, whitened);
        }

        private void addUnits(int pattern, double[] product) {
            IntPredicate has = j -> ((pattern >> j) & 1) == 1;
            DMatrixRMaj own = Dense.of(
                    count,
                    count,
                    (i, j) -> has.test(i) && has.test(j) ? covariances.get(0).get(i, j) : i == j ? 1 : 0);
            DMatrixRMaj inverse = Dense.inverse(own);
            DMatrixRMaj precision =
                    Dense.of(count, count, (i, j) -> has.test(i) && has.test(j) ? inverse.get(i, j) : 0);
            precisions.put(pattern, precision);
            deviance += unitsOfPattern[pattern] * Math.log(CommonOps_DDRM.det(own));
            for (int a = 0; a < width; a++) {
                for (int b = 0; b < width; b++) {
                    cross.add(
                            Math.min(a, p), Math.min(b, p), precision.get(owner[a], owner[b]) * product[a * width + b]);
                }
            }
        }

        private Group groupOf(List<Cell> cluster) {
            Group group = new Group(new DMatrixRMaj(count, count), new DMatrixRMaj(count, p + 1));
            for (Cell cell : cluster) {
                DMatrixRMaj precision = Objects.requireNonNull(precisions.get(cell.pattern));
                CommonOps_DDRM.addEquals(group.information, cell.sums[width], precision);
                for (int j = 0; j < count; j++) {
                    for (int c = 0; c < width; c++) {
                        group.sums.data[j * (p + 1) + Math.min(c, p)] +=
                                precision.data[j * count + owner[c]] * cell.sums[c];
                    }
                }
            }
            return group;
        }

        /** Integrates a group's effect out of the likelihood, and returns its A and AS. */
        private Group integrated(Group group, DMatrixRMaj factor) {
            DMatrixRMaj inner = Dense.cross(factor, Dense.times(group.information, factor));
            for (int j = 0; j < count; j++) {
                inner.add(j, j, 1);
            }
            deviance += Math.log(CommonOps_DDRM.det(inner));
            DMatrixRMaj given = CommonOps_DDRM.multTransB(Dense.times(factor, Dense.inverse(inner)), factor, null);
            DMatrixRMaj weighted = Dense.times(given, group.sums);
            CommonOps_DDRM.multAddTransA(-1, group.sums, weighted, cross);
            return new Group(given, weighted);
        }

        private double effect(int area, int response) {
            DMatrixRMaj weighted = effects.get(area).sums;
            return weighted.get(response, p) - Vectors.dot(weighted.data, response * (p + 1), coefficients, 0, p);
        }

        private double[] coefficientsOf(int response) {
            double[] own = bases.get(response).project(regressions.get(response).response());
            Vectors.addScaled(
                    own, scales[response], Arrays.copyOfRange(coefficients, first[response], first[response + 1]));
            return bases.get(response).fromBasis(own);
        }

        /** Returns the variance of a contrast of the standardised coefficients. */
        private double variance(double[] contrast) {
            double[] whitened = normal.whitened(contrast);
            return Vectors.dot(whitened, whitened);
        }

        private double[] padded(int response, double[] predictors) {
            double[] all = new double[p];
            System.arraycopy(bases.get(response).toBasis(predictors), 0, all, first[response], predictors.length);
            return all;
        }

        /**
         * Returns one response's estimates, and then their g1 + g2. An area's mean is f·ȳ + (X̄ − f·x̄)'β + (1 − f)·û, where f is
         * the share of its units that gave that response.
         */
        public double[][] predict(int response, SurveyedMeans population) {
            int size = population.labels().size();
            double[] beta = coefficientsOf(response);
            double[] y = regressions.get(response).response();
            Predictors predictors = regressions.get(response).predictors();
            double others = covariances.get(0).get(response, response)
                    + (clusters.isPresent() ? covariances.get(2).get(response, response) : 0);
            double[][] figures = new double[2][size];
            for (int d = 0; d < size; d++) {
                int listed = d;
                int area = areas.indexOf(population.labels().get(d));
                int[] units = population.units(d);
                double rest = 1 - units.length / population.size(d);
                double[] unseen = Vectors.of(beta.length, c -> population.means()[c][listed]);
                for (int unit : units) {
                    Vectors.addScaled(unseen, -1 / population.size(d), predictors.row(unit));
                    figures[0][d] += y[unit] / population.size(d);
                }
                figures[0][d] +=
                        Vectors.dot(unseen, beta) + (area < 0 ? 0 : rest * scales[response] * effect(area, response));
                double[] contrast = padded(response, unseen);
                for (int c = 0; c < p && area >= 0; c++) {
                    contrast[c] -= rest * effects.get(area).sums.get(response, c);
                }
                double unsure = (area < 0 ? covariances.get(1) : effects.get(area).information).get(response, response);
                figures[1][d] = Vectors.square(scales[response])
                        * (rest * rest * unsure + variance(contrast) + rest * others / population.size(d));
            }
            return figures;
        }

        /** Returns one response's part of the model, with its correlations with each of the others. */
        public ModelFit describe(int response, List<String> names, boolean converged) {
            Map<String, Double> parameters = new LinkedHashMap<>();
            for (int level : clusters.isPresent() ? new int[] {1, 2, 0} : new int[] {1, 0}) {
                String name = List.of("unit", "area", "cluster").get(level);
                DMatrixRMaj covariance = covariances.get(level);
                IntToDoubleFunction own = j -> covariance.get(j, j) < 1e-8 ? 0 : covariance.get(j, j);
                parameters.put(name + "_variance", own.applyAsDouble(response) * Vectors.square(scales[response]));
                for (int other = 0; other < count; other++) {
                    double product = own.applyAsDouble(response) * own.applyAsDouble(other);
                    if (other != response && product > 0) {
                        parameters.put(
                                name + "_rho_" + names.get(other),
                                covariance.get(response, other) / Math.sqrt(product));
                    }
                }
            }
            double[] beta = coefficientsOf(response);
            Regression regression = regressions.get(response);
            double[] y = regression.response();
            double[] fitted = Vectors.of(
                    y.length,
                    k -> Vectors.dot(regression.predictors().row(k), beta)
                            + scales[response] * effect(areas.groupOf(answered.get(response)[k]), response));
            double sd = Math.sqrt(Vectors.variance(Vectors.of(y.length, k -> y[k] - fitted[k])));
            return ModelFit.of(
                    regression.predictors().names(),
                    beta,
                    Vectors.of(
                            beta.length,
                            c -> scales[response]
                                    * Math.sqrt(variance(
                                            padded(response, Vectors.of(beta.length, k -> k == c ? 1 : 0))))),
                    parameters,
                    fitted,
                    Vectors.of(y.length, k -> (y[k] - fitted[k]) / sd),
                    converged,
                    List.of());
        }
    }
}
