package org.quadrat.cli.survey;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.run.Run;
import org.quadrat.core.InputException;
import org.quadrat.results.stored.DesignFile;
import org.quadrat.sampling.analysis.SurveyEstimator;
import org.quadrat.sampling.estimation.Calibration;
import org.quadrat.sampling.estimation.LonelyPolicy;
import org.quadrat.sampling.fieldwork.DesignColumns;
import org.quadrat.sampling.fieldwork.ResponseClasses;
import org.quadrat.sampling.fieldwork.SampleDescription;
import picocli.CommandLine.Option;

/** A sample's design, from {@code design.json} or from its own columns, and the adjustments to its weights. */
final class SurveyOptions {
    enum Calibrating {
        LINEAR,
        RAKING
    }

    @Option(names = "--design", paramLabel = "FILE", description = "The design.json that was written with the sample.")
    @Nullable
    Path design;

    @Option(
            names = "--weight",
            paramLabel = "COL",
            description = "Or describe the design by columns. This one holds the weights.")
    @Nullable
    String weight;

    @Option(names = "--strata", paramLabel = "COL", description = "The strata of the first stage.")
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
            names = "--lonely",
            paramLabel = "POLICY",
            description = "For a stratum with one cluster: refuse (default), certainty, centre or collapse.")
    LonelyPolicy lonely = SurveyEstimator.DEFAULT_LONELY;

    @Option(
            names = "--nonresponse",
            paramLabel = "CLASSES",
            description =
                    "Raise respondents' weights within 'strata' (the default with --design), 'all', or a column's classes.")
    @Nullable
    String nonresponse;

    @Option(
            names = "--calibrate",
            paramLabel = "FILE",
            description = "Make the weights reproduce totals: columns variable, level, total.")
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

    SampleDescription description(Run run) throws IOException {
        run.arguments().requireExactlyOne("--design", "--weight");
        run.arguments().refuseIf(design != null, "with --design", "--strata", "--cluster", "--population-size");
        if (design != null) {
            return DesignFile.read(run.inputs().recorded(design));
        }
        DesignColumns columns = DesignColumns.weightedBy(Objects.requireNonNull(weight))
                .withClusters(clusters)
                .withPopulationSizes(populationSizes);
        return strata == null ? columns : columns.withStrata(strata);
    }

    SurveyEstimator applyTo(SurveyEstimator estimator, Run run) throws IOException {
        run.arguments().refuseIf(calibrate == null, "without --calibrate", "--calibration", "--bounds");
        SurveyEstimator adjusted =
                (nonresponse == null ? estimator : estimator.with(ResponseClasses.parse(nonresponse))).with(lonely);
        return calibrate == null ? adjusted : adjusted.calibratedTo(run.inputs().table(calibrate), method());
    }

    private Calibration method() {
        Calibration method = calibration == Calibrating.LINEAR ? Calibration.linear() : Calibration.raking();
        if (!bounds.isEmpty() && bounds.size() != 2) {
            throw new InputException("--bounds needs two numbers, as in --bounds 0.5,2.");
        }
        return bounds.isEmpty() ? method : method.withBounds(bounds.get(0), bounds.get(1));
    }
}
