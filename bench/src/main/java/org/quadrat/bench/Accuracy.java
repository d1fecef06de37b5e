package org.quadrat.bench;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.EnumMap;
import java.util.Map;
import java.util.stream.DoubleStream;
import org.apache.commons.rng.sampling.ArraySampler;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.planning.CorrectedMap;
import org.quadrat.design.planning.Plan;
import org.quadrat.design.planning.Planner;
import org.quadrat.design.stratification.ErrorCovariance;
import org.quadrat.design.stratification.GeneralisedDistance;
import org.quadrat.design.stratification.Ospats;
import org.quadrat.design.stratification.Stratification;
import org.quadrat.io.Tables;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.prediction.Kriging;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.kriging.variogram.Family;
import org.quadrat.kriging.variogram.VariogramFitter;
import org.quadrat.kriging.variogram.VariogramModel;
import org.quadrat.sampling.allocation.Allocation;
import org.quadrat.sampling.allocation.Goal;
import org.quadrat.sampling.allocation.Strata;

/** Measures each approximation against the exact method, on 25,000 clustered dwellings. */
public final class Accuracy {
    private static final RandomStreams RANDOM = RandomStreams.of(1);
    private static final Ospats OSPATS = Ospats.withStrata(8);

    private final Country country = Country.of(25_000, 8000);
    private final Predictions exactMap =
            country.map(Kriging.using(Country.FIELD).withAllObservations());

    private Accuracy() {}

    public static void main(String[] arguments) {
        Accuracy accuracy = new Accuracy();
        System.out.println(
                "| Approximation | Error of the reported objective | Loss from using its strata | Other |\n|---|---|---|---|");
        DoubleStream.of(600, 6000, 60_000).forEach(accuracy::cells);
        accuracy.representatives();
        accuracy.localKriging();
        accuracy.likelihood();
        promises();
    }

    private static String share(double value, double exact) {
        return Text.fixed(100 * (value / exact - 1), 4) + "%";
    }

    /** The loss is how much worse the approximate strata are than the exact ones, by the exact objective. */
    private static void compare(String name, GeneralisedDistance approximate, GeneralisedDistance exact, String other) {
        Stratification found = OSPATS.stratify(approximate, RANDOM);
        double actual = exact.evaluate(found.groups()).objective();
        System.out.println("| " + name + " | " + share(found.objective(), actual) + " | "
                + share(actual, OSPATS.stratify(exact, RANDOM).objective()) + " | " + other + " |");
    }

    private void cells(double range) {
        GeneralisedDistance exact = GeneralisedDistance.of(exactMap, ErrorCovariance.product(range));
        compare("cells, practical range " + Text.rounded(range), exact.withExactLimit(0), exact, "");
    }

    private void representatives() {
        Stratification strata = OSPATS.stratify(exactMap, RANDOM);
        double[] z = exactMap.means();
        double[] v = exactMap.variances();
        double[] shared = exactMap.sharedVariances();
        double total = 0;
        for (int h = 0; h < strata.groups().count(); h++) {
            int[] units = strata.groups().members(h);
            double[][] correlation = exactMap.errorCorrelation(units);
            total += Math.sqrt(Vectors.sum(
                    units.length,
                    s -> Vectors.sum(
                            s,
                            t -> Vectors.square(z[units[s]] - z[units[t]])
                                    + v[units[s]]
                                    + v[units[t]]
                                    - 2 * correlation[s][t] * Math.sqrt(shared[units[s]] * shared[units[t]]))));
        }
        System.out.println("| representative units | " + share(strata.objective(), total / z.length) + " | | |");
    }

    private void localKriging() {
        compareMaps("local kriging", country.map(Kriging.using(Country.FIELD).thorough()), exactMap, "");
    }

    private void likelihood() {
        VariogramFitter fitter =
                VariogramFitter.reml().withFamily(Family.EXPONENTIAL).thorough();
        VariogramModel approximate = fitter.fit(country.prior()).model();
        VariogramModel exact = fitter.withExactLimit(country.prior().size())
                .fit(country.prior())
                .model();
        String parameters = ", nugget " + share(approximate.nugget(), exact.nugget()) + ", psill "
                + share(approximate.psill(), exact.psill()) + ", scale " + share(approximate.scale(), exact.scale());
        compareMaps(
                "Vecchia's likelihood",
                country.map(Kriging.using(approximate).withAllObservations()),
                country.map(Kriging.using(exact).withAllObservations()),
                parameters);
    }

    private static void compareMaps(String name, Predictions approximate, Predictions exact, String more) {
        double[] differences = approximate.means();
        Vectors.addScaled(differences, -1, exact.means());
        double relative = Math.sqrt(Vectors.dot(differences, differences) / Vectors.sum(exact.variances()));
        compare(
                name,
                GeneralisedDistance.of(approximate, ErrorCovariance.independent()),
                GeneralisedDistance.of(exact, ErrorCovariance.independent()),
                "predictions differ by " + Text.percent(relative) + " of their error" + more);
    }

    /** How well each error covariance keeps its promised standard error, over random splits of the example houses. */
    private static void promises() {
        Table houses = Tables.read(Path.of("examples/lucas/population.csv"));
        Map<ErrorCovariance.Kind, DoubleSummaryStatistics> ratios = new EnumMap<>(ErrorCovariance.Kind.class);
        for (int split = 0; split < 20; split++) {
            int[] rows = ArraySampler.shuffle(RANDOM.stream(split).generator(), Vectors.indices(houses.rowCount()));
            Observations prior =
                    Observations.of(houses.select(Arrays.copyOf(rows, 300)), Formula.parse("log(price) ~ log(area)"));
            Table frame = houses.select(Arrays.copyOfRange(rows, 300, 6300));
            VariogramModel model = VariogramFitter.reml()
                    .withFamily(Family.EXPONENTIAL)
                    .fit(prior)
                    .model();
            Predictions map = CorrectedMap.of(prior, Kriging.using(model), frame, Locations.from(frame))
                    .predictions();
            for (ErrorCovariance.Kind kind : ErrorCovariance.Kind.values()) {
                Plan plan = Planner.forGoal(Goal.sampleSize(200))
                        .withStrata(8)
                        .with(ErrorCovariance.of(kind, model::practicalRange))
                        .plan(map, RANDOM);
                double actual = Allocation.of(
                                Strata.of(plan.strata(), frame.column("price").numbers()),
                                plan.allocation().sizes())
                        .standardError();
                ratios.computeIfAbsent(kind, key -> new DoubleSummaryStatistics())
                        .accept(plan.allocation().standardError() / actual);
            }
        }
        ratios.forEach((kind, seen) -> System.out.println(
                "Promised over true standard error, " + Text.label(kind) + ": mean " + Text.fixed(seen.getAverage(), 2)
                        + ", from " + Text.fixed(seen.getMin(), 2) + " to " + Text.fixed(seen.getMax(), 2)));
    }
}
