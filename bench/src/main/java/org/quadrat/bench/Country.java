package org.quadrat.bench;

import java.util.stream.IntStream;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.simulation.Layout;
import org.quadrat.design.simulation.RentModel;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.prediction.Kriging;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.kriging.variogram.VariogramModel;

/** A synthetic country of dense towns in empty land, with a prior survey of it. */
record Country(Table frame, Observations prior) {
    static final VariogramModel FIELD = VariogramModel.exponential(0.07, 0.36, 2000);

    static Country of(int dwellings, int observations) {
        RandomStreams random = RandomStreams.of(1);
        Layout layout = Layout.inTowns(dwellings + observations, 20, 100_000, random);
        Locations at = layout.locations();
        Table all = RentModel.PUBLISHED
                .draw(layout.field(FIELD, Execution.standard()), random)
                .with("x", Vectors.of(at.size(), at::x))
                .with("y", Vectors.of(at.size(), at::y));
        return new Country(
                all.select(Vectors.indices(dwellings)),
                Observations.of(
                        all.select(IntStream.range(dwellings, at.size()).toArray()),
                        Formula.parse("log(rent) ~ log(area)")));
    }

    Predictions map(Kriging kriging) {
        return kriging.forNewUnits().fit(prior).predict(frame).onOriginalScale();
    }
}
