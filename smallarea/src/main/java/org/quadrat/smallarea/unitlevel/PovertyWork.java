package org.quadrat.smallarea.unitlevel;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.smallarea.internal.census.CensusUnit;
import org.quadrat.smallarea.internal.census.CensusWork;
import org.quadrat.smallarea.internal.census.Tally;

/** Sums each census unit's indicators in every world, and compares the worlds for each group's estimates and errors. */
record PovertyWork(CensusCoder coder, Worlds worlds, double line, Inequality.Settings inequality)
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
        return worlds.count() > 1 || inequality.isWanted();
    }

    @Override
    public double tallyBytes() {
        // Most groups are well below the limit on kept units.
        return 16.0 * WelfareScale.ADDITIVE * worlds.count()
                + inequality.mostKept() * (8.0 * worlds.coefficients.length + 120) / 4;
    }

    @Override
    public Tally tally(List<Copy> copies) {
        Tally tally = new Tally(WelfareScale.ADDITIVE * worlds.count(), inequality.mostKept());
        String label = copies.get(0).unit().area();
        int area = worlds.areas.indexOf(label);
        double[] effects = worlds.effects(label);
        RandomStreams census = worlds.random.stream("census");
        for (Copy copy : copies) {
            RandomStreams own = census.stream(copy.unit().key()).stream(copy.number());
            tally.enter(copy.unit(), area >= 0, () -> own.stream(0).generator().nextDouble());
            if (copy.unit().surveyed() >= 0) {
                addSurveyed(tally, copy.unit());
            } else {
                addModelled(tally, copy.unit(), area, effects, worlds.errors(own));
            }
        }
        return tally;
    }

    private void addSurveyed(Tally tally, CensusUnit unit) {
        for (int world = 0; world < worlds.count(); world++) {
            double welfare = worlds.surveyed(world, unit.surveyed());
            WelfareScale.addKnown(welfare, line, unit.weight(), tally.estimated, WelfareScale.ADDITIVE * world);
            WelfareScale.addKnown(welfare, line, unit.weight(), tally.truth, WelfareScale.ADDITIVE * world);
        }
    }

    private void addModelled(Tally tally, CensusUnit unit, int area, double[] effects, DoubleSupplier errors) {
        double[] trend = new double[worlds.count()];
        Arrays.fill(trend, unit.offset());
        for (int c = 0; c < unit.x().length; c++) {
            Vectors.addScaled(trend, unit.x()[c], worlds.coefficients[c]);
        }
        double cut = worlds.scale.forward(line);
        for (int world = 0; world < trend.length; world++) {
            int at = WelfareScale.ADDITIVE * world;
            // In EB's bootstrap the true coefficients are those fitted to the real data.
            double truth = trend[worlds.ell ? world : 0] + effects[world] + unit.factor() * errors.getAsDouble();
            WelfareScale.addKnown(worlds.scale.back(truth), line, unit.weight(), tally.truth, at);
            if (!worlds.ell) {
                NestedFitter.Fit fit = worlds.fits.get(world);
                double sd = Math.sqrt(fit.effectVariance(area) + fit.unitVariance() * unit.factor() * unit.factor());
                worlds.scale.addExpected(
                        trend[world] + fit.effect(area), sd, line, cut, unit.weight(), tally.estimated, at);
            }
        }
    }

    @Override
    public List<Group> groups(List<String> cell) {
        int levels = coder.special().levels().size();
        return IntStream.range(0, cell.size())
                .mapToObj(c -> new Group(c, c <= levels ? cell.get(c) : cell.get(0) + " / " + cell.get(c)))
                .toList();
    }

    @Override
    public Result finish(Group group, Tally tally) {
        Inequality simulated =
                new Inequality(worlds, tally, inequality, worlds.random.stream("inequality").stream(group.label()));
        List<double[]> truths = IntStream.range(1, worlds.count())
                .mapToObj(world -> indicators(tally.truth, world, tally.weight(), simulated.truth(world)))
                .toList();
        List<double[]> estimated = IntStream.range(0, worlds.ell ? 0 : worlds.count())
                .mapToObj(world -> indicators(tally.estimated, world, tally.weight(), simulated.estimate(world)))
                .toList();
        double[] estimates =
                new double[WelfareScale.ADDITIVE + inequality.names().size()];
        double[] mses = new double[estimates.length];
        for (int k = 0; k < estimates.length; k++) {
            int indicator = k;
            double[] values = Vectors.of(truths.size(), r -> truths.get(r)[indicator]);
            estimates[k] = worlds.ell ? Vectors.mean(values) : estimated.get(0)[k];
            mses[k] = worlds.ell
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
                !worlds.ell && tally.touchesSurveyedArea(),
                tally.surveyed());
    }

    /** A world's means, followed by its simulated indicators. */
    private static double[] indicators(double[] sums, int world, double weight, double[] simulated) {
        int means = WelfareScale.ADDITIVE;
        return Vectors.of(
                means + simulated.length, k -> k < means ? sums[means * world + k] / weight : simulated[k - means]);
    }
}
