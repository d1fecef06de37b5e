package org.quadrat.cli.smallarea;

import org.jspecify.annotations.Nullable;
import org.quadrat.cli.run.Purpose;
import picocli.CommandLine.Option;

/** How direct estimates and their variances are prepared for a model. */
@Purpose("The areas and the model")
final class DirectEstimateOptions {
    @Option(
            names = "--smooth-variances",
            paramLabel = "COL",
            description = "Smooth them against this column of sample sizes.")
    @Nullable
    String sampleSize;

    @Option(names = "--arcsine", description = "Model a share on the arcsine scale.")
    boolean arcsine;
}
