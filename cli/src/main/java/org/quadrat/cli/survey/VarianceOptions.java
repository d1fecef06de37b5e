package org.quadrat.cli.survey;

import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.run.Run;
import org.quadrat.sampling.analysis.SurveyEstimator;
import org.quadrat.sampling.analysis.VarianceMethod;
import picocli.CommandLine.Option;

/** How {@code estimate} finds variances. */
final class VarianceOptions {

    @Option(
            names = "--variance",
            paramLabel = "M",
            description =
                    "linearisation (default), jackknife, bootstrap (Rao-Wu), local (for a well-spread sample) or poisson.")
    VarianceMethod method = SurveyEstimator.DEFAULT_VARIANCE;

    @Option(names = "--replicates", paramLabel = "R", description = "Bootstrap replicates (default: ${DEFAULT-VALUE}).")
    int count = SurveyEstimator.DEFAULT_REPLICATES;

    @Option(names = "--export-replicates", description = "Write replicate_weights.csv and replicate_scales.csv.")
    boolean export;

    @Option(
            names = "--joint-probabilities",
            paramLabel = "FILE",
            description =
                    "For the Sen-Yates-Grundy variance: columns from, to, probability, by the sample's id or row number.")
    @Nullable
    Path joint;

    SurveyEstimator applyTo(SurveyEstimator estimator, Run run) throws IOException {
        boolean bootstrap = method == VarianceMethod.BOOTSTRAP;
        run.arguments().refuseIf(!bootstrap, "unless --variance is bootstrap", "--replicates");
        run.arguments().refuseIf(joint != null, "with --joint-probabilities", "--variance");
        run.arguments()
                .refuseIf(
                        !bootstrap && method != VarianceMethod.JACKKNIFE,
                        "unless --variance is jackknife or bootstrap",
                        "--export-replicates");
        if (joint != null) {
            return estimator.withJointProbabilities(run.inputs().table(joint));
        }
        return bootstrap ? estimator.withBootstrap(count, run.work().random()) : estimator.with(method);
    }
}
