package org.quadrat.smallarea.unitlevel;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.quadrat.core.internal.CrossedLabels;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.smallarea.internal.census.CensusUnit;
import org.quadrat.smallarea.internal.census.CensusWork;
import org.quadrat.smallarea.internal.census.Tally;

/**
 * The statistics of a poverty map, as one pass over the census. Each unit's estimated and true indicators are summed in
 * every bootstrap population. A group's estimates then come from the real data, and its MSEs from the differences
 * between estimate and truth in the bootstrap populations. ELL instead reports the mean and variance of the simulated
 * truths.
 */
record PovertyWork(CensusCoder coder, BootstrapPopulations populations, double line, Inequality.Settings inequality)
        implements CensusWork {
    @Override
    public List<String> columns() {
        return coder.columns();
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

    @Override
    public Tally tally(List<Copy> copies) {
        Tally tally = new Tally(WelfareScale.ADDITIVE * populations.count(), inequality.mostKept());
        String label = copies.get(0).unit().area();
        int area = populations.areas.indexOf(label);
        double[] effects = populations.effects(label);
        RandomStreams census = populations.random.stream("census");
        for (Copy copy : copies) {
            RandomStreams own = census.stream(copy.unit().key()).stream(copy.number());
            tally.enter(copy.unit(), area >= 0, () -> own.stream(0).generator().nextDouble());
            if (copy.unit().surveyed() >= 0) {
                addSurveyed(tally, copy.unit());
            } else {
                addModelled(tally, copy.unit(), area, effects, populations.errors(own));
            }
        }
        return tally;
    }

    private void addSurveyed(Tally tally, CensusUnit unit) {
        for (int replicate = 0; replicate < populations.count(); replicate++) {
            double welfare = populations.surveyed(replicate, unit.surveyed());
            WelfareScale.addKnown(welfare, line, unit.weight(), tally.estimated, WelfareScale.ADDITIVE * replicate);
            WelfareScale.addKnown(welfare, line, unit.weight(), tally.truth, WelfareScale.ADDITIVE * replicate);
        }
    }

    private void addModelled(Tally tally, CensusUnit unit, int area, double[] effects, DoubleSupplier errors) {
        double[] trend = new double[populations.count()];
        Arrays.fill(trend, unit.offset());
        for (int c = 0; c < unit.x().length; c++) {
            Vectors.addScaled(trend, unit.x()[c], populations.coefficients[c]);
        }
        double transformedLine = populations.scale.forward(line);
        for (int replicate = 0; replicate < trend.length; replicate++) {
            int at = WelfareScale.ADDITIVE * replicate;
            // In EB's bootstrap the true coefficients are those fitted to the real data.
            double truth =
                    trend[populations.ell ? replicate : 0] + effects[replicate] + unit.factor() * errors.getAsDouble();
            WelfareScale.addKnown(populations.scale.back(truth), line, unit.weight(), tally.truth, at);
            if (!populations.ell) {
                NestedFitter.Fit fit = populations.fits.get(replicate);
                double sd = Math.sqrt(fit.effectVariance(area) + fit.unitVariance() * unit.factor() * unit.factor());
                populations.scale.addExpected(
                        trend[replicate] + fit.effect(area),
                        sd,
                        line,
                        transformedLine,
                        unit.weight(),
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
        Inequality simulated = new Inequality(
                populations, tally, inequality, populations.random.stream("inequality").stream(group.label()));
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
                tally.surveyed());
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
