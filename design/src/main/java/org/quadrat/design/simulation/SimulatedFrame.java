package org.quadrat.design.simulation;

import java.util.List;
import org.quadrat.core.Notice;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Table;
import org.quadrat.core.table.Tabular;

/**
 * A synthetic frame.
 *
 * @param frame {@code id, x, y, district, cluster, area}, and the truth: {@code field, rent, income}
 * @param prior a random part of its rows
 * @param model the model that made it, after any change to reach a Moran's I
 * @param moran the Moran's I that the field came out with, under the named neighbours
 */
public record SimulatedFrame(
        Table frame, Table prior, Locations locations, RentField model, String neighbours, double moran)
        implements Tabular {
    @Override
    public Table toTable() {
        return frame;
    }

    @Override
    public List<Notice> notices() {
        return model.notices();
    }
}
