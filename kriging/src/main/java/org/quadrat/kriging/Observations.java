package org.quadrat.kriging;

import org.quadrat.core.formula.Formula;
import org.quadrat.core.formula.Regression;
import org.quadrat.core.internal.Require;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Table;

/** Measured units: their places, and a formula bound to their values. */
public final class Observations {
    private final Locations locations;
    private final Regression regression;

    private Observations(Locations locations, Regression regression) {
        this.locations = locations;
        this.regression = regression;
    }

    /** With the coordinates in the table's columns {@code x, y} or {@code lon, lat}. */
    public static Observations of(Table table, Formula formula) {
        return of(table, formula, Locations.from(table));
    }

    public static Observations of(Table table, Formula formula, Locations locations) {
        Require.sameSize(table.rowCount(), locations.size(), "locations");
        Regression regression = Regression.of(table, formula);
        regression.requireVariation();
        return new Observations(locations, regression);
    }

    public int size() {
        return locations.size();
    }

    public Locations locations() {
        return locations;
    }

    public Regression regression() {
        return regression;
    }

    public Formula formula() {
        return regression.formula();
    }
}
