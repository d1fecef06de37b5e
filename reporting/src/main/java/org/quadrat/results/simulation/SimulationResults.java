package org.quadrat.results.simulation;

import java.util.Optional;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Table;
import org.quadrat.design.simulation.RentModel;
import org.quadrat.design.simulation.SimulatedFrame;
import org.quadrat.io.report.UnitMap;
import org.quadrat.results.Results;
import org.quadrat.results.internal.spatial.VariogramReport;

/** The results of simulating a frame. */
public final class SimulationResults {
    private SimulationResults() {}

    /** {@code frame.csv}, {@code prior.csv} and a report. */
    public static Results of(SimulatedFrame simulated) {
        Table frame = simulated.frame();
        Locations places = simulated.locations();
        RentModel rents = simulated.model().rents();
        double[] rent = frame.numbers("rent");
        double[] income = frame.numbers("income");
        Results results = new Results()
                .note(simulated.notices())
                .add("frame.csv", frame, Optional.of(places))
                .addRaster("frame.csv", () -> frame.only("area", "field", "rent", "income"), Optional.of(places))
                .add("prior.csv", simulated.prior())
                .summarise(
                        "units",
                        places.size(),
                        "variogram",
                        VariogramReport.describe(simulated.model().field()),
                        "moran",
                        simulated.moran(),
                        "mean_rent",
                        Vectors.mean(rent),
                        "mean_income",
                        Vectors.mean(income));
        results.report()
                .title("Synthetic frame")
                .finding("Simulated " + Text.count(places.size(), "dwelling") + " with the field "
                        + VariogramReport.rounded(simulated.model().field()) + ", whose Moran's I came out at "
                        + Text.fixed(simulated.moran(), 3) + " (" + simulated.neighbours() + ").")
                .keyFigure("Dwellings", Text.rounded(places.size()))
                .keyFigure("Mean rent", Text.rounded(Vectors.mean(rent)))
                .keyFigure("Mean income", Text.rounded(Vectors.mean(income)))
                .section("The truth")
                .text("log rent = " + Text.rounded(rents.intercept()) + " + " + Text.rounded(rents.slope())
                        + " log area + field. Income is set to correlate " + Text.rounded(rents.incomeCorrelation())
                        + " with rent.")
                .row(
                        UnitMap.ofValues("Field", places, frame.numbers("field")),
                        UnitMap.ofValues("Rent", places, rent),
                        UnitMap.ofValues("Income", places, income));
        return results;
    }
}
