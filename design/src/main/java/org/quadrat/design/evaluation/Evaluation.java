package org.quadrat.design.evaluation;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.PrintedTable;
import org.quadrat.core.table.Table;
import org.quadrat.core.table.Tabular;
import org.quadrat.core.work.Pieces;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.core.work.Scheduler;
import org.quadrat.sampling.estimation.LonelyPolicy;

/**
 * A comparison of designs, made by drawing each many times from a frame whose true values are known. Every sample
 * estimates the frame's mean by its weighted mean, Σw·y/Σw. The findings hold for that frame; to compare designs over
 * many frames, use a {@link org.quadrat.design.study.Study}.
 *
 * @param scores one for each design, in the order in which they were given
 */
public record Evaluation(double trueMean, List<Score> scores, List<Notice> notices) implements Tabular {
    /** The number of replicates in one piece of work. */
    private static final int BATCH = 25;

    public Evaluation {
        scores = List.copyOf(scores);
        notices = List.copyOf(notices);
    }

    /**
     * Compares designs against a built-in baseline. A design's samples do not depend on which other designs are
     * compared.
     *
     * @param designs built-in designs from {@link Setting#prepare}, and any of your own from {@link PreparedDesign#of}
     * @param baseline the design against which efficiency is measured, which must be among the designs
     * @param truth the true value of every frame unit
     * @param replicates the number of samples drawn by each design, at least 2
     * @param scheduler where the samples are drawn, which does not change the results
     * @throws InputException if the baseline is absent, two of your designs share a label, the true values are constant
     *     or have the mean 0, or a design has no error at all
     */
    public static Evaluation of(
            List<PreparedDesign> designs,
            DesignKind baseline,
            double[] truth,
            int replicates,
            RandomStreams random,
            Scheduler scheduler) {
        return of(designs, baseline.label(), truth, replicates, random, scheduler);
    }

    /**
     * Compares designs against the one with the given label, which may be your own. All else is as in {@link #of(List,
     * DesignKind, double[], int, RandomStreams, Scheduler)}.
     */
    public static Evaluation of(
            List<PreparedDesign> designs,
            String baseline,
            double[] truth,
            int replicates,
            RandomStreams random,
            Scheduler scheduler) {
        PreparedDesign.requireDistinctLabels(designs);
        Require.atLeast(2, replicates, "The number of replicates");
        designs.forEach(design -> Require.sameSize(design.frameSize(), truth.length, "true values"));
        int base = designs.stream().map(PreparedDesign::label).toList().indexOf(baseline);
        if (base < 0) {
            throw new InputException("The baseline, " + baseline + ", must be among the designs.", "baseline");
        }
        double mean = Vectors.mean(Require.allFinite(truth, "The true value"));
        if (Vectors.min(truth) == Vectors.max(truth) || mean == 0) {
            throw new InputException(
                    "The true values are constant or have a mean of 0, so designs cannot be compared by relative error.",
                    "truth");
        }
        List<double[]> batches = scheduler.computeAll(
                "Drawing samples",
                new Draws(
                        designs.toArray(PreparedDesign[]::new),
                        truth.clone(),
                        mean,
                        replicates,
                        random.stream("replicates")));
        int each = batches.size() / designs.size();
        List<Errors> errors = IntStream.range(0, designs.size())
                .mapToObj(d -> Errors.of(
                        batches.subList(d * each, (d + 1) * each).stream()
                                .flatMapToDouble(Arrays::stream)
                                .toArray(),
                        designs.get(d).exactVariance(truth)))
                .toList();
        List<Score> scores = IntStream.range(0, designs.size())
                .mapToObj(d -> score(designs.get(d), errors.get(d), errors.get(base), d == base, mean))
                .toList();
        return new Evaluation(
                mean,
                scores,
                designs.stream()
                        .flatMap(design -> design.notices().stream())
                        .distinct()
                        .toList());
    }

    private static Score score(PreparedDesign design, Errors own, Errors baseline, boolean isBaseline, double mean) {
        if (own.mse() <= 1e-26 * mean * mean) {
            throw new InputException(
                    "The " + design.label()
                            + " design has no error at all, so its strata must have been made from the true values.",
                    "truth");
        }
        double efficiency = baseline.mse() / own.mse();
        double inverseSize = 1.0 / design.frameSize();
        return new Score(
                design.label(),
                Vectors.mean(own.errors) / mean,
                Math.sqrt(Vectors.variance(own.errors) / own.errors.length) / Math.abs(mean),
                own.mse(),
                own.exact.isPresent(),
                own.simulated,
                own.simulatedSe,
                efficiency,
                isBaseline ? 0 : efficiency * Math.hypot(own.relativeSe(), baseline.relativeSe()),
                own.coverage,
                1 / (efficiency * (1.0 / design.n() - inverseSize) + inverseSize));
    }

    /** One design's errors over all replicates, with its simulated MSE and, where there is one, its exact MSE. */
    private record Errors(
            double[] errors, double simulated, double simulatedSe, double coverage, OptionalDouble exact) {
        static Errors of(double[] pairs, OptionalDouble exact) {
            int count = pairs.length / 2;
            double[] squares = Vectors.of(count, r -> Vectors.square(pairs[2 * r]));
            return new Errors(
                    Vectors.of(count, r -> pairs[2 * r]),
                    Vectors.mean(squares),
                    Math.sqrt(Vectors.variance(squares) / count),
                    Vectors.sum(count, r -> pairs[2 * r + 1]) / count,
                    exact);
        }

        double mse() {
            return exact.orElse(simulated);
        }

        double relativeSe() {
            return exact.isPresent() ? 0 : simulatedSe / simulated;
        }
    }

    /**
     * The replicates as pieces of work. A piece is a batch of one design's replicates. It returns two numbers for each:
     * the estimate's error, and then 1 if the interval held the true mean and 0 if not.
     */
    private record Draws(PreparedDesign[] designs, double[] truth, double mean, int replicates, RandomStreams random)
            implements Pieces {
        private int batches() {
            return (replicates + BATCH - 1) / BATCH;
        }

        @Override
        public int count() {
            return designs.length * batches();
        }

        @Override
        public double[] compute(int index) {
            PreparedDesign design = designs[index / batches()];
            int first = index % batches() * BATCH;
            return IntStream.range(first, Math.min(replicates, first + BATCH))
                    .mapToObj(r -> design.draw(random, r))
                    // A stratum can be left with one randomly drawn unit, as when its other clusters are certain. It
                    // then adds nothing to the estimated variance, which makes that interval too narrow but does not
                    // stop the evaluation.
                    .map(sample -> sample.design()
                            .with(LonelyPolicy.CERTAINTY)
                            .observe(Vectors.select(truth, sample.units()))
                            .mean())
                    .flatMapToDouble(estimate -> DoubleStream.of(
                            estimate.value() - mean, estimate.lower() <= mean && mean <= estimate.upper() ? 1 : 0))
                    .toArray();
        }
    }

    /** Returns a row for each design, under its label. The column {@code matching_n} is rounded up. */
    @Override
    public Table toTable() {
        Function<ToDoubleFunction<Score>, double[]> column =
                field -> scores.stream().mapToDouble(field).toArray();
        return Table.ofRows("efficiency", scores.size())
                .with("design", scores.stream().map(Score::label).toList())
                .with("relative_bias", column.apply(Score::relativeBias))
                .with("mse", column.apply(Score::mse))
                .with("relative_efficiency", column.apply(Score::relativeEfficiency))
                .with("relative_efficiency_se", column.apply(Score::relativeEfficiencyStandardError))
                .with("coverage", column.apply(Score::coverage))
                .with("matching_n", column.apply(score -> Math.ceil(score.matchingSampleSize() - 1e-6)))
                .with(
                        "mse_basis",
                        scores.stream()
                                .map(score -> score.exact() ? "exact" : "simulated")
                                .toList())
                .with("simulated_mse", column.apply(Score::simulatedMse))
                .with("simulated_mse_se", column.apply(Score::simulatedMseStandardError))
                .with("relative_bias_se", column.apply(Score::relativeBiasStandardError));
    }

    @Override
    public String toString() {
        return PrintedTable.of(this);
    }
}
