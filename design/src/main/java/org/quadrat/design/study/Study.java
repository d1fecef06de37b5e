package org.quadrat.design.study;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.core.work.Scheduler;
import org.quadrat.design.evaluation.DesignKind;

/** Runs a protocol on many frames of each scenario. A scenario's frames do not depend on which others are run. */
public final class Study {
    /**
     * One design's efficiency for one variable: the baseline's mean relative MSE over the design's. Each frame's MSE is
     * first divided by that of simple random sampling, so that all frames count alike.
     */
    public record Efficiency(DesignKind design, String variable, double value, double standardError) {}

    /** A scenario's efficiencies, and the mean Moran's I that its simulated fields had. */
    public record Outcome(Scenario scenario, double realisedMoran, List<Efficiency> efficiencies) {
        public Outcome {
            efficiencies = List.copyOf(efficiencies);
        }

        public Efficiency of(DesignKind design, String variable) {
            return efficiencies.stream()
                    .filter(each -> each.design == design && each.variable.equals(variable))
                    .findFirst()
                    .orElseThrow();
        }
    }

    private final Protocol protocol;

    private final int frames;

    private Study(Protocol protocol, int frames) {
        this.protocol = protocol;

        this.frames = Require.atLeast(2, frames, "The number of frames");
    }

    public static Study of(Protocol protocol, int framesAScenario) {
        return new Study(protocol, framesAScenario);
    }

    /** On this machine's threads. */
    public StudyResult run(Scenarios scenarios, RandomStreams random) {
        return run(scenarios, random, Execution.standard());
    }

    public StudyResult run(Scenarios scenarios, RandomStreams random, Scheduler scheduler) {
        List<Scenario> all = scenarios.reachable();
        Frames pieces = pieces(all, scenarios.neighbours(), random);
        // One frame of each comes first, so that options which cannot work are refused before the long work.
        List<Notice> notices = Stream.concat(
                        scenarios.notices().stream(),
                        IntStream.range(0, all.size()).boxed().flatMap(s -> pieces.notices(s).stream()))
                .distinct()
                .toList();
        List<double[]> results = scheduler.computeAll("Simulating frames", pieces);
        return new StudyResult(
                protocol,
                scenarios,
                IntStream.range(0, all.size())
                        .mapToObj(s -> outcome(all.get(s), results.subList(s * frames, (s + 1) * frames)))
                        .toList(),
                notices);
    }

    /** A scenario's first frame, to be looked at. */
    public Protocol.Frame example(Scenario scenario, RandomStreams random) {
        // No Moran's I is measured here, so any neighbours will do.
        return pieces(List.of(scenario), "rook", random).frame(0, 0);
    }

    private Frames pieces(List<Scenario> scenarios, String neighbours, RandomStreams random) {
        return new Frames(
                protocol,
                neighbours,
                frames,
                scenarios.stream()
                        .map(each -> new Frames.Plain(
                                each.side(),
                                each.field().toString(),
                                each.n(),
                                each.targetMoran().orElse(0)))
                        .toArray(Frames.Plain[]::new),
                random);
    }

    private Outcome outcome(Scenario scenario, List<double[]> results) {
        List<Efficiency> efficiencies = new ArrayList<>();
        int variables = Protocol.VARIABLES.size();
        for (int d = 0; d < protocol.designs().size(); d++) {
            for (int v = 0; v < variables; v++) {
                double[] baseline = column(results, 1 + v);
                double[] own = column(results, 1 + (d + 1) * variables + v);
                double ratio = Vectors.sum(baseline) / Vectors.sum(own);
                double error =
                        Math.sqrt(Vectors.variance(Vectors.of(frames, f -> baseline[f] - ratio * own[f])) / frames)
                                / Vectors.mean(own);
                efficiencies.add(new Efficiency(protocol.designs().get(d), Protocol.VARIABLES.get(v), ratio, error));
            }
        }
        return new Outcome(scenario, Vectors.mean(column(results, 0)), efficiencies);
    }

    private static double[] column(List<double[]> results, int index) {
        return results.stream().mapToDouble(result -> result[index]).toArray();
    }
}
