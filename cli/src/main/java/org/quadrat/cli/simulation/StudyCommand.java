package org.quadrat.cli.simulation;

import java.io.IOException;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.run.Purpose;
import org.quadrat.cli.run.Run;
import org.quadrat.cli.run.Task;
import org.quadrat.core.internal.Text;
import org.quadrat.design.evaluation.DesignKind;
import org.quadrat.design.simulation.RentField;
import org.quadrat.design.stratification.ErrorCovariance;
import org.quadrat.design.study.Protocol;
import org.quadrat.design.study.Scenarios;
import org.quadrat.design.study.Study;
import org.quadrat.design.study.StudyResult;
import org.quadrat.io.internal.Checkpoint;
import org.quadrat.results.Results;
import org.quadrat.results.simulation.StudyResults;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "study",
        description =
                "Compares designs over many simulated frames. By default, the published OSPATS experiment for Iran's HEIS and its table of grid sizes by Moran's I.",
        footer = {
            "%nWrites efficiency.csv. If stopped, the same command resumes from <out>.checkpoint.%n%nExample, a small part of the default study:",
            "  quadrat study --grids 10,20 --moran 0.25,0.4 --frames 10"
        })
@Purpose(value = "The frames", options = "--grids --moran --frames")
@Purpose("The designs")
public final class StudyCommand extends Task {

    enum Basis {
        FIELD,
        RENT
    }

    @Option(
            names = "--grids",
            split = ",",
            paramLabel = "SIDE",
            description = "Sides of the square grids (default: 10,20,30,40).")
    List<Integer> sides = Scenarios.DEFAULT_SIDES;

    @Option(
            names = "--moran",
            split = ",",
            paramLabel = "I",
            description =
                    "The field's Moran's I (default: 0.12,0.25,0.4). The largest grid is also run with the field as given.")
    List<Double> morans = Scenarios.DEFAULT_MORANS;

    @Option(
            names = "--frames",
            paramLabel = "F",
            description = "Frames for each grid and I (default: ${DEFAULT-VALUE}).")
    int frames = Study.DEFAULT_FRAMES;

    @Option(
            names = "--designs",
            split = ",",
            paramLabel = "D",
            description = "As in 'evaluate' (default: ospats-2015,ospats,ospats-pivotal).")
    List<DesignKind> designs = Protocol.PUBLISHED.designs();

    @Option(names = "--baseline", paramLabel = "D", description = "srs (default) or heis.")
    DesignKind baseline = Protocol.PUBLISHED.baseline();

    @Option(
            names = "--sampling-fraction",
            paramLabel = "F",
            description =
                    "The share of cells sampled, but at least 4 a stratum (default: ${DEFAULT-VALUE}, the paper's 88 of 1,600).")
    double fraction = Scenarios.DEFAULT_FRACTION;

    @Option(names = "--n", paramLabel = "N", description = "Or one sample size for every grid.")
    @Nullable
    Integer n;

    @Option(names = "--strata", paramLabel = "H", description = "The number of strata (default: ${DEFAULT-VALUE}).")
    int strata = Protocol.PUBLISHED.strata();

    @Option(
            names = "--observe-every",
            paramLabel = "K",
            description = "The field is known in every Kth row and column (default: ${DEFAULT-VALUE}).")
    int step = Protocol.PUBLISHED.step();

    @Option(
            names = "--stratify-on",
            paramLabel = "WHAT",
            description = "field (default, as in the paper), or rent, which uses area too.")
    Basis basis = Protocol.PUBLISHED.onRent() ? Basis.RENT : Basis.FIELD;

    @Option(
            names = "--error-covariance",
            paramLabel = "FORM",
            description = "product (default), mean, kriging or independent.")
    ErrorCovariance.Kind covariance = Protocol.PUBLISHED.covariance();

    @Option(
            names = "--cluster-size",
            paramLabel = "K",
            description = "Cells in a cluster, for the heis designs (default: ${DEFAULT-VALUE}).")
    int clusterSize = Protocol.PUBLISHED.clusterSize();

    @Option(
            names = "--replicates",
            paramLabel = "R",
            description = "Samples a frame, where the variance has no closed form (default: ${DEFAULT-VALUE}).")
    int draws = Protocol.PUBLISHED.draws();

    @Mixin
    FieldOptions field;

    @Override
    protected Results execute(Run run) throws IOException {
        run.arguments().refuseIf(n != null, "with --n", "--sampling-fraction");
        RentField model = field.read(run);
        Protocol protocol = new Protocol(
                model.rents(), step, basis == Basis.RENT, covariance, strata, designs, baseline, clusterSize, draws);
        String neighbours = Objects.requireNonNullElse(field.neighbours, Scenarios.DEFAULT_NEIGHBOURS);
        run.arguments().resolve("neighbours", neighbours);
        Integer fixed = n;
        Scenarios scenarios = Scenarios.crossing(
                sides,
                morans,
                model.field(),
                neighbours,
                field.lever,
                fixed == null ? Scenarios.sampling(fraction, protocol) : side -> fixed);
        Checkpoint checkpoint =
                run.work().checkpoint(List.of(protocol, scenarios, frames).toString());
        Study study = Study.of(protocol, frames);
        StudyResult result = study.run(scenarios, run.work().random(), checkpoint);
        if (checkpoint.resumed() > 0) {
            spec.commandLine()
                    .getErr()
                    .println("Resumed with " + Text.count(checkpoint.resumed(), "frame") + " from an earlier run.");
        }
        return StudyResults.of(
                        result,
                        frames,
                        study.example(scenarios.reachable().get(0), run.work().random()))
                .noteFirst(model.notices());
    }
}
