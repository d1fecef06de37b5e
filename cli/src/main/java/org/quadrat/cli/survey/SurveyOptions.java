package org.quadrat.cli.survey;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.run.Purpose;
import org.quadrat.cli.run.Run;
import org.quadrat.results.stored.DesignFile;
import org.quadrat.sampling.analysis.SurveyEstimator;
import org.quadrat.sampling.estimation.LonelyPolicy;
import org.quadrat.sampling.fieldwork.DesignColumns;
import org.quadrat.sampling.fieldwork.DrawnDesign;
import org.quadrat.sampling.fieldwork.SampleDescription;
import picocli.CommandLine.Option;

/** A sample's design, from {@code design.json} or from its own columns. */
@Purpose("How the sample was drawn")
final class SurveyOptions {

    @Option(
            names = "--design",
            paramLabel = "FILE",
            description = "The design.json that draw, design or weight wrote with the sample.")
    @Nullable
    Path design;

    @Option(
            names = "--period",
            paramLabel = "P",
            split = ",",
            description =
                    "With --design: use these periods of the year alone, as 1,2,3 for the first quarter's months.")
    List<Integer> periods = new ArrayList<>();

    @Option(
            names = "--weight",
            paramLabel = "COL",
            description = "Or describe the design by columns. This one holds the weights.")
    @Nullable
    String weight;

    @Option(
            names = "--strata",
            paramLabel = "COL",
            description = "The strata of the first stage, in one column or several as A,B.")
    @Nullable
    String strata;

    @Option(
            names = "--cluster",
            paramLabel = "COL",
            split = ",",
            description = "The unit of each stage, from the first.")
    List<String> clusters = new ArrayList<>();

    @Option(
            names = "--population-size",
            paramLabel = "COL",
            split = ",",
            description = "For each stage, the count of units drawn from (default: drawn with replacement).")
    List<String> populationSizes = new ArrayList<>();

    @Option(
            names = "--probability",
            paramLabel = "COL",
            split = ",",
            description =
                    "Or each stage's inclusion probability. Without --weight, the weights are one over their product.")
    List<String> probabilities = new ArrayList<>();

    @Option(
            names = "--lonely",
            paramLabel = "POLICY",
            description = "For a stratum with one cluster: refuse (default), certainty, centre or collapse.")
    LonelyPolicy lonely = SurveyEstimator.DEFAULT_LONELY;

    SampleDescription description(Run run) throws IOException {
        if (probabilities.isEmpty() || design != null) {
            run.arguments().requireExactlyOne("--design", "--weight");
        }
        run.arguments()
                .refuseIf(
                        design != null, "with --design", "--strata", "--cluster", "--population-size", "--probability");
        run.arguments().refuseIf(design == null, "without --design", "--period");
        if (design != null) {
            return read(design, run);
        }
        DesignColumns columns = (weight == null
                        ? DesignColumns.drawnWith(probabilities)
                        : DesignColumns.weightedBy(weight).withProbabilities(probabilities))
                .withClusters(clusters)
                .withPopulationSizes(populationSizes);
        return strata == null ? columns : columns.withStrata(strata);
    }

    DrawnDesign read(Path file, Run run) throws IOException {
        DrawnDesign drawn = DesignFile.read(run.inputs().recorded(file)).asIn(run.release());
        return periods.isEmpty() ? drawn : drawn.inPeriods(periods);
    }
}
