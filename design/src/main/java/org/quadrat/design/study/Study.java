package org.quadrat.design.study;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.core.work.Scheduler;
import org.quadrat.design.evaluation.DesignKind;
import org.quadrat.design.evaluation.Designer;
import org.quadrat.design.evaluation.PreparedDesign;

/**
 * Compares designs by running a protocol on many simulated frames of each scenario. A scenario's frames do not depend
 * on which other scenarios are run.
 */
public final class Study {
    /** The number of frames a scenario in the published study. */
    public static final int DEFAULT_FRAMES = 100;

    /**
     * One design's efficiency for the mean of one variable. On each frame, every MSE is first divided by that of simple
     * random sampling, so that all frames count alike. These ratios are then averaged over the frames.
     *
     * @param label the design's name, whether it is built in or your own
     * @param value the baseline's average divided by the design's, so that above 1 is better
     * @param standardError the Monte Carlo standard error of that value over the frames, by the delta method
     */
    public record Efficiency(String label, String variable, double value, double standardError) {
        /** Creates the efficiency of a built-in design. */
        public Efficiency(DesignKind design, String variable, double value, double standardError) {
            this(design.label(), variable, value, standardError);
        }

        /**
         * Returns the built-in design whose efficiency this is.
         *
         * @throws InputException if the design is your own; {@link #label()} identifies every design
         */
        public DesignKind design() {
            return DesignKind.labelled(label);
        }
    }

    /** A scenario's efficiencies, and the mean Moran's I that its simulated fields had. */
    public record Outcome(Scenario scenario, double realisedMoran, List<Efficiency> efficiencies) {
        public Outcome {
            efficiencies = List.copyOf(efficiencies);
        }

        /** Returns a built-in design's efficiency, as {@link #of(String, String)} does for its label. */
        public Efficiency of(DesignKind design, String variable) {
            return of(design.label(), variable);
        }

        /**
         * Returns the efficiency of the design with this label.
         *
         * @param variable one of {@link Protocol#VARIABLES}
         * @throws InputException if the study did not compare that design, or has no such variable
         */
        public Efficiency of(String label, String variable) {
            return efficiencies.stream()
                    .filter(each -> each.label.equals(label) && each.variable.equals(variable))
                    .findFirst()
                    .orElseThrow(() -> new InputException(
                            "The study has no efficiency of " + Text.quote(label) + " for " + Text.quote(variable)
                                    + ". Its designs are "
                                    + Text.list(efficiencies.stream()
                                            .map(Efficiency::label)
                                            .distinct()
                                            .toList())
                                    + ", and its variables " + Text.list(Protocol.VARIABLES) + "."));
        }
    }

    private final Protocol protocol;
    private final List<Designer> own;
    private final int frames;

    private Study(Protocol protocol, List<Designer> own, int frames) {
        this.protocol = protocol;
        this.own = own;
        this.frames = Require.atLeast(2, frames, "The number of frames");
    }

    /**
     * Returns a study of the protocol's designs.
     *
     * @param framesAScenario the number of frames simulated for each scenario, at least 2
     */
    public static Study of(Protocol protocol, int framesAScenario) {
        return new Study(protocol, List.of(), framesAScenario);
    }

    /**
     * Adds a design of your own, which is compared with the protocol's baseline on the same frames as the protocol's
     * designs, and does not change their figures. It is listed after them, under the label that it has on the first frame.
     */
    public Study withDesign(Designer designer) {
        return new Study(
                protocol, Stream.concat(own.stream(), Stream.of(designer)).toList(), frames);
    }

    /** Runs the study on this machine's threads. */
    public StudyResult run(Scenarios scenarios, RandomStreams random) {
        return run(scenarios, random, Execution.standard());
    }

    /**
     * Runs the study.
     *
     * @param scheduler where the frames are simulated, which does not change the results
     * @throws InputException if a design cannot be made for some scenario, as when its sample is too small for the
     *     strata
     */
    public StudyResult run(Scenarios scenarios, RandomStreams random, Scheduler scheduler) {
        List<Scenario> all = scenarios.reachable();
        Frames pieces = pieces(all, scenarios.neighbours(), random);
        // The first frame of each scenario is made here, so that options which cannot work are refused before the long
        // work begins.
        Protocol.Frame first = pieces.frame(0, 0);
        List<Notice> notices = Stream.concat(
                        scenarios.notices().stream(),
                        IntStream.range(0, all.size())
                                .boxed()
                                .flatMap(s -> pieces.notices(s, s == 0 ? first : pieces.frame(s, 0)).stream()))
                .distinct()
                .toList();
        List<String> labels =
                first.prepared().stream().skip(1).map(PreparedDesign::label).toList();
        List<double[]> results = scheduler.computeAll("Simulating frames", pieces);
        return new StudyResult(
                protocol,
                scenarios,
                IntStream.range(0, all.size())
                        .mapToObj(s -> outcome(all.get(s), labels, results.subList(s * frames, (s + 1) * frames)))
                        .toList(),
                notices);
    }

    /**
     * Returns a scenario's first frame, for inspection or drawing. It is the one that {@link #run} simulates from the
     * same random streams.
     */
    public Protocol.Frame example(Scenario scenario, RandomStreams random) {
        // No Moran's I is measured here, so any neighbours will do.
        return pieces(List.of(scenario), "rook", random).frame(0, 0);
    }

    private Frames pieces(List<Scenario> scenarios, String neighbours, RandomStreams random) {
        return new Frames(
                protocol,
                own.toArray(Designer[]::new),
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

    private Outcome outcome(Scenario scenario, List<String> labels, List<double[]> results) {
        List<Efficiency> efficiencies = new ArrayList<>();
        int variables = Protocol.VARIABLES.size();
        for (int d = 0; d < labels.size(); d++) {
            for (int v = 0; v < variables; v++) {
                double[] baseline = column(results, 1 + v);
                double[] own = column(results, 1 + (d + 1) * variables + v);
                double ratio = Vectors.sum(baseline) / Vectors.sum(own);
                double error =
                        Math.sqrt(Vectors.variance(Vectors.of(frames, f -> baseline[f] - ratio * own[f])) / frames)
                                / Vectors.mean(own);
                efficiencies.add(new Efficiency(labels.get(d), Protocol.VARIABLES.get(v), ratio, error));
            }
        }
        return new Outcome(scenario, Vectors.mean(column(results, 0)), efficiencies);
    }

    private static double[] column(List<double[]> results, int index) {
        return results.stream().mapToDouble(result -> result[index]).toArray();
    }
}
