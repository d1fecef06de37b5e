package org.quadrat.cli.smallarea;

import java.util.List;
import java.util.Optional;
import org.quadrat.cli.run.Purpose;
import org.quadrat.cli.run.Run;
import org.quadrat.smallarea.arealevel.AreaModel;
import org.quadrat.smallarea.arealevel.KernelEstimator;
import picocli.CommandLine.Command;

@Command(
        name = "kernel",
        description = "Like fay-herriot, with a smooth curve in place of the regression.",
        footer = {
            "%nWrites estimates.csv.%n%nExample:",
            "  quadrat smallarea kernel examples/fars/oranges.csv --area county \\",
            "      --formula 'log(direct) ~ log(tangerine)' --sampling-variance variance"
        })
@Purpose(value = "The areas and the model", options = "--area")
final class KernelCommand extends AreaLevelTask {
    @Override
    Optional<String> secondKey() {
        return Optional.empty();
    }

    @Override
    AreaModel model(AreaOptions.Input areas, List<String> rowLabels, Run run) {
        return KernelEstimator.create();
    }
}
