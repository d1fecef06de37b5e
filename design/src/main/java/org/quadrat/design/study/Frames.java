package org.quadrat.design.study;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.Notice;
import org.quadrat.core.space.Neighbours;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.Pieces;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.evaluation.Designer;
import org.quadrat.kriging.autocorrelation.Moran;
import org.quadrat.kriging.simulation.GaussianField;
import org.quadrat.kriging.variogram.VariogramModel;

/**
 * A study as pieces of work. Each piece simulates one frame of one scenario. It returns the Moran's I of the frame's
 * field, followed by the values of {@link Protocol#relativeErrors}.
 */
final class Frames implements Pieces {
    private static final long serialVersionUID = 1L;

    /** A scenario in a form that can be serialized, with its variogram as text. */
    record Plain(int side, String field, int n, double targetMoran) implements Serializable {}

    /**
     * What all frames of a scenario share. It is costly to make and not serializable, so each machine makes it when
     * first needed.
     */
    private record Shared(GridMapper mapper, GaussianField field, Neighbours neighbours) {}

    private final Protocol protocol;
    private final Designer[] own;
    private final String neighbours;
    private final int frames;
    private final Plain[] scenarios;
    private final RandomStreams random;
    private transient @Nullable Map<Integer, Shared> shared;

    Frames(Protocol protocol, Designer[] own, String neighbours, int frames, Plain[] scenarios, RandomStreams random) {
        this.protocol = protocol;
        this.own = own;
        this.neighbours = neighbours;
        this.frames = frames;
        this.scenarios = scenarios;
        this.random = random;
    }

    private static Execution alone() {
        return Execution.standard().withThreads(1);
    }

    private synchronized Shared shared(int scenario) {
        if (shared == null) {
            shared = new HashMap<>();
        }
        return shared.computeIfAbsent(scenario, s -> {
            int side = scenarios[s].side;
            VariogramModel model = VariogramModel.parse(scenarios[s].field);
            return new Shared(
                    new GridMapper(protocol, side, model, alone()),
                    GaussianField.onGrid(model, side, side, 1, alone()),
                    Neighbours.named(neighbours, () -> GaussianField.gridCells(side, side, 1)));
        });
    }

    /**
     * Returns a frame's stream. It is named after the scenario's grid and Moran's I, not its position, so that other
     * scenarios do not affect it.
     */
    private RandomStreams stream(int scenario, int frame) {
        return random.stream("study").stream(scenarios[scenario].side).stream(
                Double.doubleToLongBits(scenarios[scenario].targetMoran))
                .stream(frame);
    }

    Protocol.Frame frame(int scenario, int frame) {
        return protocol.frame(
                shared(scenario).mapper,
                shared(scenario).field,
                scenarios[scenario].n,
                List.of(own),
                stream(scenario, frame),
                alone());
    }

    /** Returns the warnings and approximations of a scenario's field and of its first frame's map. */
    List<Notice> notices(int scenario, Protocol.Frame first) {
        return Stream.concat(shared(scenario).field.notices().stream(), first.map().notices().stream())
                .toList();
    }

    @Override
    public int count() {
        return scenarios.length * frames;
    }

    @Override
    public double[] compute(int index) {
        int scenario = index / frames;
        Protocol.Frame frame = frame(scenario, index % frames);
        double moran = Moran.using(shared(scenario).neighbours)
                .with(alone())
                .test(frame.truth().column("field").numbers())
                .i();
        return DoubleStream.concat(
                        DoubleStream.of(moran),
                        Arrays.stream(protocol.relativeErrors(
                                frame, scenarios[scenario].n, stream(scenario, index % frames))))
                .toArray();
    }
}
