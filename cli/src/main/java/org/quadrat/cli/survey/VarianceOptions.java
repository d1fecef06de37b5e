package org.quadrat.cli.survey;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.run.Arguments;
import org.quadrat.cli.run.Purpose;
import org.quadrat.cli.run.Run;
import org.quadrat.core.internal.Vectors;
import org.quadrat.sampling.analysis.ReplicateColumns;
import org.quadrat.sampling.analysis.SurveyEstimator;
import org.quadrat.sampling.analysis.SurveyRegression;
import org.quadrat.sampling.analysis.VarianceMethod;
import org.quadrat.sampling.estimation.ReplicateCentre;
import org.quadrat.sampling.estimation.ReplicateType;
import picocli.CommandLine.Option;

/** How {@code estimate} and {@code regress} find variances and intervals. */
@Purpose("Standard errors")
final class VarianceOptions {

    @Option(
            names = "--variance",
            paramLabel = "M",
            description =
                    "linearisation (default), jackknife, bootstrap (Rao-Wu), local (for a well-spread sample) or poisson.")
    VarianceMethod method = SurveyEstimator.DEFAULT_VARIANCE;

    @Option(names = "--replicates", paramLabel = "R", description = "Bootstrap replicates (default: ${DEFAULT-VALUE}).")
    int count = SurveyEstimator.DEFAULT_REPLICATES;

    @Option(
            names = "--replicate-weights",
            paramLabel = "COLS",
            description = "Or use the file's own replicate weights, such as 'rw*'.")
    @Nullable
    String columns;

    @Option(
            names = "--replicate-type",
            paramLabel = "T",
            description = "How those were made: bootstrap, jackknife, jk2, brr, fay or sdr.")
    @Nullable
    ReplicateType type;

    @Option(
            names = "--replicate-scale",
            paramLabel = "S",
            split = ",",
            description = "Their factor in the variance, if not the type's own: one number, or one for each.")
    List<Double> scales = new ArrayList<>();

    @Option(
            names = "--replicate-centre",
            paramLabel = "full|mean",
            description =
                    "Measure them from the full sample's estimate, as most producers do, or from their mean (default, but for jk2).")
    @Nullable
    ReplicateCentre centre;

    @Option(names = "--fay-rho", paramLabel = "R", description = "Fay's coefficient (default: read from the weights).")
    @Nullable
    Double rho;

    @Option(
            names = "--confidence",
            paramLabel = "P",
            description = "The level of every interval (default: ${DEFAULT-VALUE}).")
    double confidence = SurveyEstimator.DEFAULT_CONFIDENCE;

    private Optional<ReplicateColumns> supplied(Run run) {
        run.arguments().refuseIf(method != VarianceMethod.BOOTSTRAP, "unless --variance is bootstrap", "--replicates");
        run.arguments()
                .refuseIf(
                        columns == null,
                        "without --replicate-weights",
                        "--replicate-type",
                        "--replicate-scale",
                        "--replicate-centre",
                        "--fay-rho");
        run.arguments().refuseIf(!scales.isEmpty(), "with --replicate-scale", "--fay-rho");
        run.arguments().refuseIf(columns != null, "with --replicate-weights", "--variance");
        return Optional.ofNullable(columns)
                .map(pattern -> ReplicateColumns.matching(
                                pattern,
                                Arguments.required(
                                        type,
                                        "--replicate-weights needs --replicate-type: bootstrap, jackknife, jk2, brr, fay or sdr."))
                        .withScales(Vectors.of(scales)))
                .map(own -> centre == null ? own : own.with(centre))
                .map(own -> rho == null ? own : own.withFayRho(rho));
    }

    SurveyEstimator applyTo(SurveyEstimator estimator, Run run) {
        SurveyEstimator own =
                supplied(run).map(estimator::with).orElse(estimator).withConfidence(confidence);
        return method == VarianceMethod.BOOTSTRAP
                ? own.withBootstrap(count, run.work().random())
                : own.with(method);
    }

    SurveyRegression applyTo(SurveyRegression regression, Run run) {
        SurveyRegression own =
                supplied(run).map(regression::with).orElse(regression).withConfidence(confidence);
        return method == VarianceMethod.BOOTSTRAP
                ? own.withBootstrap(count, run.work().random())
                : own.with(method);
    }
}
