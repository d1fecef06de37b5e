package org.quadrat.bench;

import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.quadrat.core.space.Embedding;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.stratification.ErrorCovariance;
import org.quadrat.design.stratification.GeneralisedDistance;
import org.quadrat.design.stratification.Ospats;
import org.quadrat.kriging.prediction.FittedKriging;
import org.quadrat.kriging.prediction.Kriging;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.kriging.variogram.VariogramFitter;
import org.quadrat.kriging.variogram.Vecchia;
import org.quadrat.sampling.estimation.Spread;
import org.quadrat.sampling.selection.Scheme;
import org.quadrat.sampling.selection.Selection;

/** The loops in which large runs spend their time, on 10,000 dwellings and 4,000 observations. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 3, time = 1)
@Fork(1)
public class InnerLoops {
    private final Execution alone = Execution.standard().withThreads(1);
    private final Country country = Country.of(10_000, 4000);
    private final Vecchia vecchia =
            Vecchia.of(Embedding.pointsOf(country.prior().locations()), alone);
    private final double[] residuals = country.prior().regression().residuals();
    private final FittedKriging local =
            Kriging.using(Country.FIELD).withNearest(32).with(alone).fit(country.prior());
    private final Predictions map = local.predict(country.frame());
    private final GeneralisedDistance distance = GeneralisedDistance.of(map, ErrorCovariance.product(3000));
    private final GeneralisedDistance throughCells = distance.forComparison(alone);
    private final Groups quarters = Groups.of(map.size(), unit -> "" + unit % 4);
    private final Scheme pivotal =
            Selection.pivotal(Spread.over(map.locations())).scheme(map.size(), 200);

    @Benchmark
    public Object variogramPairs() {
        return VariogramFitter.reml().with(alone).empirical(country.prior());
    }

    @Benchmark
    public Object vecchiaLikelihood() {
        return vecchia.apply(Country.FIELD, new double[0][], residuals);
    }

    @Benchmark
    public Object localKriging() {
        return local.predict(country.frame());
    }

    @Benchmark
    public Object exactCovarianceSums() {
        return distance.evaluate(quarters);
    }

    @Benchmark
    public Object ospatsDescent() {
        return Ospats.withStrata(8).withStarts(1).with(alone).stratify(throughCells, RandomStreams.of(1));
    }

    @Benchmark
    public Object pivotalDraw() {
        return pivotal.draw(RandomStreams.of(1));
    }
}
