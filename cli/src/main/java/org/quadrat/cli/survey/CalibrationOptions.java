package org.quadrat.cli.survey;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.run.Purpose;
import org.quadrat.cli.run.Run;
import org.quadrat.core.InputException;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.Calibration;
import picocli.CommandLine.Option;

/** Known totals, and how weights are made to reproduce them. */
@Purpose("Adjusting the weights")
final class CalibrationOptions {
    enum Calibrating {
        LINEAR,
        RAKING
    }

    @Option(
            names = "--calibrate",
            paramLabel = "FILE",
            description =
                    "Make the weights reproduce totals: columns variable, level, total. A margin may be crossed, as a:b with the level x:y, and may hold shares.")
    @Nullable
    Path calibrate;

    @Option(names = "--calibration", paramLabel = "M", description = "linear (default) or raking.")
    Calibrating calibration = Calibrating.LINEAR;

    @Option(
            names = "--bounds",
            paramLabel = "LOW,HIGH",
            split = ",",
            hideParamSyntax = true,
            description = "Limits on the calibration's factors, such as 0.5,2.")
    List<Double> bounds = new ArrayList<>();

    @Option(
            names = "--merge-cells",
            paramLabel = "N",
            description = "Merge each level of the totals that has fewer than N rows with its neighbour.")
    @Nullable
    Integer leastInCell;

    /** The method, with the totals given to it by {@code calibrating} if there are any. */
    <T> T applyTo(T method, BiFunction<Table, Calibration, T> calibrating, Run run) throws IOException {
        run.arguments()
                .refuseIf(calibrate == null, "without --calibrate", "--calibration", "--bounds", "--merge-cells");
        return calibrate == null ? method : calibrating.apply(run.inputs().table(calibrate), method());
    }

    private Calibration method() {
        Calibration method = calibration == Calibrating.LINEAR ? Calibration.linear() : Calibration.raking();
        if (!bounds.isEmpty() && bounds.size() != 2) {
            throw new InputException("--bounds needs two numbers, as in --bounds 0.5,2.");
        }
        method = leastInCell == null ? method : method.withMergedCells(leastInCell);
        return bounds.isEmpty() ? method : method.withBounds(bounds.get(0), bounds.get(1));
    }
}
