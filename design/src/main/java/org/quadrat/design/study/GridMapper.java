package org.quadrat.design.study;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.design.simulation.RentModel;
import org.quadrat.design.stratification.ErrorCovariance;
import org.quadrat.design.stratification.GeneralisedDistance;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.prediction.FittedKriging;
import org.quadrat.kriging.prediction.Kriging;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.kriging.simulation.GaussianField;
import org.quadrat.kriging.variogram.VariogramModel;

/**
 * Kriges the frames of one scenario. They share their cells, their observed cells and their variogram, so the kriging
 * weights, the error variances and the errors' correlations are found only once.
 */
final class GridMapper {

    /** Beyond this many weights, each frame is kriged afresh. */
    private static final long MOST_WEIGHTS = 4_000_000;

    private final Protocol protocol;
    private final VariogramModel model;
    private final Locations cells;
    private final int[] observed;
    private final Formula formula;
    private final Execution execution;
    private final Optional<Shared> shared;

    /** The map of arbitrary values, whose variances serve every frame, and each cell's weights on the observed ones. */
    private record Shared(Predictions map, GeneralisedDistance distance, double[][] weights) {}

    GridMapper(Protocol protocol, int side, VariogramModel model, Execution execution) {
        this.protocol = protocol;
        this.model = model;
        this.execution = execution;
        cells = GaussianField.gridCells(side, side, 1);
        observed = IntStream.range(0, side * side)
                .filter(cell -> cell % side % protocol.step() == 0 && cell / side % protocol.step() == 0)
                .toArray();
        formula = Formula.parse(protocol.onRent() ? "log(rent) ~ offset(trend)" : "field ~ 1");
        shared = (long) observed.length * cells.size() > MOST_WEIGHTS ? Optional.empty() : Optional.of(prepare());
    }

    private Shared prepare() {
        double[] any = Vectors.of(cells.size(), cell -> 2 + Math.sin(cell));
        Table known = Table.ofRows("frame", cells.size()).with("trend", new double[cells.size()]);
        FittedKriging kriging = fit(known, known.only().with("rent", any).with("field", any));
        Predictions map = kriging.predict(known, cells);
        return new Shared(map, distance(map).exploredCoarsely(), kriging.weights(known, cells));
    }

    Locations cells() {
        return cells;
    }

    private FittedKriging fit(Table known, Table truth) {
        return Kriging.using(model)
                .thorough()
                .with(execution)
                .fit(Observations.of(
                        known.select(observed).withColumnsOf(truth.select(observed)), formula, cells.select(observed)));
    }

    private GeneralisedDistance distance(Predictions map) {
        return GeneralisedDistance.of(
                map.onOriginalScale(), ErrorCovariance.of(protocol.covariance(), model::practicalRange));
    }

    /** The design sees the field at the observed cells, and every dwelling's area; nothing else. */
    GeneralisedDistance map(Table truth) {
        RentModel rents = protocol.rents();
        double[] trend = Arrays.stream(truth.numbers("area"))
                .map(area -> rents.intercept() + rents.slope() * Math.log(area))
                .toArray();
        Table known = Table.ofRows("frame", trend.length).with("trend", trend);
        if (shared.isEmpty()) {
            return distance(fit(known, truth).predict(known, cells));
        }
        Shared all = shared.get();
        double[] offsets = protocol.onRent() ? trend : new double[trend.length];
        double[] response = formula.responseIn(truth);
        double[] seen = Vectors.of(observed.length, k -> response[observed[k]] - offsets[observed[k]]);
        double[] means = Vectors.of(trend.length, cell -> offsets[cell] + Vectors.dot(all.weights[cell], seen));
        return all.distance.forMapOfTheSameUnits(
                all.map
                        .withValues(means, all.map.variances(), all.map.notices())
                        .onOriginalScale(),
                execution);
    }
}
