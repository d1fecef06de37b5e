package org.quadrat.sampling.analysis;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.matrix.LeastSquares;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.sampling.estimation.Series;
import org.quadrat.sampling.estimation.Statistic;
import org.quadrat.sampling.estimation.SurveyDesign;
import org.quadrat.sampling.estimation.Tabulation;
import org.quadrat.sampling.internal.statistics.JointTest;

/** Tests of whether a variable is the same in all domains: Rao and Scott's for a category, and Wald's for any other figure, or a standardised or imputed one. */
final class DomainTests {
    private static final int MOST_CONTRASTS = 1000;

    private final TabulatedRound round;
    private final Optional<String> householdSize;
    private final Execution execution;

    DomainTests(TabulatedRound round, Optional<String> householdSize, Execution execution) {
        this.round = round;
        this.householdSize = householdSize;
        this.execution = execution;
    }

    /** {@code variable, statistic, df1, df2, p_value, measure, test}, with a row for each measure. */
    Table toTable(boolean standardised, List<Notice> notices) {
        List<List<TabulatedRound.Place>> measures = List.copyOf(round.estimated().stream()
                .filter(place -> round.domain(place).cut() == 0)
                .collect(Collectors.groupingBy(
                        place -> round.item(place).title(), LinkedHashMap::new, Collectors.toList()))
                .values());
        List<Item> items =
                measures.stream().map(cells -> round.item(cells.get(0))).toList();
        Predicate<Item> isCrossTable = item -> !item.level().isEmpty() && !standardised && round.imputationCount() == 1;
        List<JointTest> tests = measures.stream()
                .map(cells -> {
                    int[] domains = cells.stream()
                            .mapToInt(TabulatedRound.Place::domain)
                            .distinct()
                            .toArray();
                    if (domains.length < 2 || cells.size() > MOST_CONTRASTS) {
                        throw new InputException(
                                "A test needs at least two domains with estimates, and at most "
                                        + Text.rounded(MOST_CONTRASTS) + " cells.",
                                "by");
                    }
                    return isCrossTable.test(round.item(cells.get(0)))
                            ? raoScott(cells, domains.length)
                            : JointTest.wald(round.inEach(m -> contrasts(m, cells, domains.length)));
                })
                .toList();
        List<String> untested = IntStream.range(0, tests.size())
                .filter(k -> Double.isNaN(tests.get(k).statistic()))
                .mapToObj(k -> items.get(k).title())
                .toList();
        if (!untested.isEmpty()) {
            notices.add(Notice.warning("No test is given for " + Text.list(untested)
                    + ": some domains show no error, or the clusters are too few for so many cells. Merge domains."));
        }
        return JointTest.columns(
                        Table.ofRows("tests", tests.size())
                                .with(
                                        "variable",
                                        items.stream()
                                                .map(item -> item.measure().column())
                                                .toList()),
                        tests)
                .with(SurveyEstimates.MEASURE, items.stream().map(Item::title).toList())
                .with(
                        "test",
                        items.stream()
                                .map(item -> isCrossTable.test(item) ? "rao-scott" : "wald")
                                .toList());
    }

    /** The rows of one imputation that are in these cells' domains and have a value. */
    private int[] rowsOf(int imputation, List<TabulatedRound.Place> cells, int domainCount) {
        return cells.stream()
                .limit(domainCount)
                .flatMapToInt(place ->
                        Arrays.stream(round.entryIn(imputation, place).rows().get()))
                .sorted()
                .toArray();
    }

    /** Each domain less the first, for a number or for all levels but the last. The degrees of freedom are those of R's {@code regTermTest}. */
    private JointTest.Contrasts contrasts(int imputation, List<TabulatedRound.Place> cells, int domainCount) {
        List<TabulatedRound.Place> used = cells.subList(0, Math.max(domainCount, cells.size() - domainCount));
        double[][] v = round.covariancesIn(imputation, used, execution);
        double[] values = Vectors.of(
                used.size(),
                k -> round.entryIn(imputation, used.get(k)).estimate().value());
        int[] later = Vectors.where(used.size(), k -> k % domainCount > 0);
        int[] first = Arrays.stream(later).map(k -> k - k % domainCount).toArray();
        int degrees = round.imputation(imputation)
                .inference()
                .support(rowsOf(imputation, cells, domainCount))
                .degreesOfFreedom();
        boolean anyBlind = used.stream()
                .anyMatch(place -> round.entryIn(imputation, place)
                                .estimate()
                                .reliability()
                                .clusters()
                        == 1);
        return new JointTest.Contrasts(
                Vectors.of(later.length, a -> values[later[a]] - values[first[a]]),
                IntStream.range(0, later.length)
                        .mapToObj(a -> Vectors.of(
                                later.length,
                                b -> v[later[a]][later[b]]
                                        - v[later[a]][first[b]]
                                        - v[first[a]][later[b]]
                                        + v[first[a]][first[b]]))
                        .toArray(double[][]::new),
                anyBlind ? 0 : degrees - later.length);
    }

    /**
     * Pearson's X² with the second-order correction of Rao and Scott (1984), as R's {@code svychisq} has it. With the cells' shares p,
     * their covariances V, D = diag(p) and contrasts C that are orthogonal to the margins, the design effects are
     * Δ = (C'D⁻¹C)⁻¹·C'D⁻¹VD⁻¹C. Then F = X²/tr Δ, on (tr Δ)²/tr Δ² degrees of freedom. The sample's size cancels.
     */
    private JointTest raoScott(List<TabulatedRound.Place> cells, int domainCount) {

        SurveyDesign design = round.sample().design();
        int levelCount = cells.size() / domainCount;
        int[] cellOfRow = new int[design.size()];
        Arrays.fill(cellOfRow, -1);
        for (int cell = 0; cell < cells.size(); cell++) {
            Tabulation.Entry entry = round.entryIn(0, cells.get(cell));
            for (int row : entry.rows().get()) {
                cellOfRow[row] = entry.series().valueOf(row) == 1 ? cell : cellOfRow[row];
            }
        }
        int[] rows = Vectors.where(cellOfRow.length, row -> cellOfRow[row] >= 0);
        double[] weights = design.weights();
        double[] persons = householdSize
                .map(name -> round.sample().rows().column(name).numbersOrNaN())
                .orElseGet(() -> Vectors.filled(weights.length, 1));
        double[] shares = new double[cells.size()];
        double size = Vectors.sum(rows.length, k -> weights[rows[k]] * persons[rows[k]]);
        Arrays.stream(rows).forEach(row -> shares[cellOfRow[row]] += weights[row] * persons[row] / size);

        int count = (levelCount - 1) * (domainCount - 1);
        List<double[]> contrasts = IntStream.range(0, count)
                .mapToObj(k -> Vectors.of(
                        shares.length,
                        cell -> ((cell / domainCount == 1 + k / (domainCount - 1) ? 1 : 0) - 1.0 / levelCount)
                                * ((cell % domainCount == 1 + k % (domainCount - 1) ? 1 : 0) - 1.0 / domainCount)))
                .toList();
        List<double[]> divided = contrasts.stream()
                .map(c -> Vectors.of(shares.length, cell -> shares[cell] > 0 ? c[cell] / shares[cell] : 0))
                .toList();
        LeastSquares simple = new LeastSquares(divided.stream()
                .map(d -> Vectors.of(count, k -> Vectors.dot(d, contrasts.get(k))))
                .toArray(double[][]::new));
        if (count == 0 || IntStream.range(0, count).anyMatch(simple::isAliased)) {
            return new JointTest(Double.NaN, count, 0);
        }
        Statistic mean = Item.counting(Statistic.mean(), round.sample().rows(), householdSize);
        Tabulation means = new Tabulation(
                round.inference(),
                divided.stream()
                        .map(d -> new Series(
                                design,
                                Vectors.of(
                                        cellOfRow.length, row -> cellOfRow[row] < 0 ? Double.NaN : d[cellOfRow[row]]),
                                mean))
                        .toList(),
                List.of(DomainColumns.ALL),
                List.of(rows),
                execution);
        double[][] effects = Arrays.stream(round.inference()
                        .covariances(
                                IntStream.range(0, count)
                                        .mapToObj(k ->
                                                means.entry(k, 0).orElseThrow().linear())
                                        .toList(),
                                execution))
                .map(simple::coefficients)
                .toArray(double[][]::new);
        double trace = Vectors.sum(count, k -> effects[k][k]);
        double df1 = trace * trace / Vectors.sum(count, j -> Vectors.sum(count, k -> effects[j][k] * effects[k][j]));
        int degrees = round.inference().support(rows).degreesOfFreedom();
        return trace > 0 && degrees > 0
                ? new JointTest(pearson(shares, domainCount) / trace, df1, df1 * degrees)
                : new JointTest(Double.NaN, count, 0);
    }

    /** X² for a sample of one, from the cells' shares level by level. */
    private static double pearson(double[] shares, int domainCount) {
        int levelCount = shares.length / domainCount;
        return Vectors.sum(shares.length, cell -> {
            double expected = Vectors.sum(domainCount, d -> shares[cell - cell % domainCount + d])
                    * Vectors.sum(levelCount, l -> shares[l * domainCount + cell % domainCount]);
            return expected > 0 ? Vectors.square(shares[cell] - expected) / expected : 0;
        });
    }
}
