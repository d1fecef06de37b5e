package org.quadrat.smallarea.unitlevel;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.CrossedLabels;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.smallarea.internal.census.CensusUnit;
import org.quadrat.smallarea.internal.census.CensusWork;
import org.quadrat.smallarea.internal.census.Tally;
import org.quadrat.smallarea.internal.nested.NestedFitter;
import org.quadrat.smallarea.internal.nested.Nesting;
import org.quadrat.smallarea.internal.scale.WelfareScale;

/**
 * The statistics of a poverty map, as one pass over the census. Each unit's estimated and true indicators are summed in
 * every bootstrap population. A group's estimates then come from the real data, and its MSEs from the differences
 * between estimate and truth in the bootstrap populations. ELL instead reports the mean and variance of the simulated
 * truths.
 */
record PovertyWork(
        CensusCoder coder,
        BootstrapPopulations populations,
        double line,
        WelfareScale.Expectations expectations,
        Inequality.Settings inequality,
        boolean keepsReplicates)
        implements CensusWork {
    @Override
    public List<String> columns() {
        return coder.columns();
    }

    @Override
    public List<String> optionalColumns() {
        return coder.optionalColumns();
    }

    @Override
    public List<CensusUnit> units(Table block) {
        return coder.units(block);
    }

    @Override
    public boolean isRandom() {
        return populations.count() > 1 || inequality.isWanted();
    }

    @Override
    public double tallyBytes() {
        // The sums take two doubles for each indicator and replicate. Kept units are counted at a quarter of their
        // limit, because most groups are well below it.
        return 16.0 * WelfareScale.ADDITIVE * populations.count()
                + inequality.mostKept() * (8.0 * populations.coefficients.length + 120) / 4;
    }

    /** The true sum of the effects at a place, and its predicted mean and variance, in each replicate. */
    private record Effects(double[] truth, double[] predicted, double[] variances) {}

    @Override
    public Tally tally(List<Copy> copies) {
        Tally tally = new Tally(
                WelfareScale.ADDITIVE * populations.count(), inequality.mostKept(), populations.coefficients.length);
        Nesting nesting = populations.nesting;
        Nesting.Place first = coder.place(copies.get(0).unit());
        boolean isSurveyed = first.nodes()[nesting.areaLevel] >= 0;
        double[] shared = new double[populations.count()];
        populations.addEffects(shared, first, 0, nesting.areaLevel + 1);
        Map<String, Effects> ofCluster = new HashMap<>();
        RandomStreams census = populations.random.stream("census");
        for (Copy copy : copies) {
            CensusUnit unit = copy.unit();
            if (unit.isBlank()) {
                tally.profile.enterBlank();
                continue;
            }
            RandomStreams own = census.stream(unit.key()).stream(copy.number());
            tally.enter(unit, isSurveyed, () -> own.stream(0).generator().nextDouble());
            // ELL has no expectations, so its first simulated census shows what a unit adds to the mean.
            double[] sums = populations.ell ? tally.truth : tally.estimated;
            double before = sums[WelfareScale.MEAN];
            if (unit.surveyed() >= 0) {
                addSurveyed(tally, unit);
            } else {
                addModelled(tally, unit, ofCluster.computeIfAbsent(unit.cluster(), name -> effects(unit, shared)), own);
            }
            tally.profile.enter(unit, coder.ranges(), sums[WelfareScale.MEAN] - before);
        }
        return tally;
    }

    /** Returns the effects in a unit's cluster, given the true ones of its area and regions. */
    private Effects effects(CensusUnit unit, double[] shared) {
        Nesting.Place place = coder.place(unit);
        double[] truth = shared.clone();
        populations.addEffects(truth, place, populations.nesting.areaLevel + 1, populations.nesting.depth());
        List<NestedFitter.Fit> fits = populations.fits;
        return new Effects(
                truth,
                Vectors.of(fits.size(), r -> fits.get(r).effect(place)),
                Vectors.of(fits.size(), r -> fits.get(r).effectVariance(place)));
    }

    private void addSurveyed(Tally tally, CensusUnit unit) {
        for (int replicate = 0; replicate < populations.count(); replicate++) {
            double welfare = populations.surveyed(replicate, unit.surveyed());
            int at = WelfareScale.ADDITIVE * replicate;
            WelfareScale.addKnown(welfare, line, unit.weight(), unit.price(), tally.estimated, at);
            WelfareScale.addKnown(welfare, line, unit.weight(), unit.price(), tally.truth, at);
        }
    }

    private void addModelled(Tally tally, CensusUnit unit, Effects effects, RandomStreams own) {
        double[] trend = new double[populations.count()];
        Arrays.fill(trend, unit.offset());
        for (int c = 0; c < unit.x().length; c++) {
            Vectors.addScaled(trend, unit.x()[c], populations.coefficients[c]);
        }
        DoubleSupplier errors = populations.errors(own);
        DoubleSupplier cluster = unit.cluster().isEmpty() ? populations.unknownClusters(own) : () -> 0;
        for (int replicate = 0; replicate < trend.length; replicate++) {
            int at = WelfareScale.ADDITIVE * replicate;
            // In EB's bootstrap the true coefficients are those fitted to the real data.
            double truth = trend[populations.ell ? replicate : 0]
                    + effects.truth[replicate]
                    + cluster.getAsDouble()
                    + unit.factor() * errors.getAsDouble();
            WelfareScale.addKnown(populations.scale.back(truth), line, unit.weight(), unit.price(), tally.truth, at);
            if (!populations.ell) {
                double errorVariance = populations.fits.get(replicate).unitVariance() * unit.factor() * unit.factor();
                expectations.add(
                        trend[replicate] + effects.predicted[replicate],
                        Math.sqrt(effects.variances[replicate] + errorVariance),
                        unit.weight(),
                        unit.price(),
                        tally.estimated,
                        at);
            }
        }
    }

    @Override
    public List<Group> groups(List<String> cell) {
        int levels = coder.special().levels().size();
        return IntStream.range(0, cell.size())
                .mapToObj(c -> new Group(c, c <= levels ? cell.get(c) : CrossedLabels.ofPair(cell.get(0), cell.get(c))))
                .toList();
    }

    @Override
    public Result finish(Group group, Tally tally) {
        if (tally.count() == 0) {
            throw new InputException("Every census record of " + Text.quote(group.label())
                    + " has a blank covariate. Fill them in, or leave that covariate out of the formula.");
        }
        Inequality simulated = new Inequality(
                populations, coder, tally, inequality, populations.random.stream("inequality").stream(group.label()));
        List<double[]> truths = IntStream.range(1, populations.count())
                .mapToObj(replicate -> indicators(tally.truth, replicate, tally.weight(), simulated.truth(replicate)))
                .toList();
        List<double[]> estimated = IntStream.range(0, populations.ell ? 0 : populations.count())
                .mapToObj(replicate ->
                        indicators(tally.estimated, replicate, tally.weight(), simulated.estimate(replicate)))
                .toList();
        double[] estimates =
                new double[WelfareScale.ADDITIVE + inequality.names().size()];
        double[] mses = new double[estimates.length];
        for (int k = 0; k < estimates.length; k++) {
            int indicator = k;
            double[] values = Vectors.of(truths.size(), r -> truths.get(r)[indicator]);
            estimates[k] = populations.ell ? Vectors.mean(values) : estimated.get(0)[k];
            mses[k] = populations.ell
                    ? Vectors.variance(values)
                    : Vectors.sum(values.length, r -> Vectors.square(estimated.get(r + 1)[indicator] - values[r]))
                            / values.length;
        }
        return new Result(
                group,
                estimates,
                mses,
                tally.weight(),
                tally.count(),
                !populations.ell && tally.touchesSurveyedArea(),
                tally.surveyed(),
                tally.profile,
                Stream.of(tally.estimated, tally.truth)
                        .filter(sums -> keepsReplicates)
                        .map(sums -> Vectors.of(sums.length, k -> sums[k] / tally.weight()))
                        .toArray(double[][]::new));
    }

    /**
     * Returns one replicate's additive indicators, as weighted means, followed by its Gini coefficient and quantiles.
     */
    private static double[] indicators(double[] sums, int replicate, double weight, double[] simulated) {
        int means = WelfareScale.ADDITIVE;
        return Vectors.of(
                means + simulated.length, k -> k < means ? sums[means * replicate + k] / weight : simulated[k - means]);
    }
}
