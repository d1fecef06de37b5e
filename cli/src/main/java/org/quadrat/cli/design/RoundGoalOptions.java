package org.quadrat.cli.design;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.run.Arguments;
import org.quadrat.cli.run.Purpose;
import org.quadrat.cli.run.Run;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Table;
import org.quadrat.design.round.RoundGoal;
import org.quadrat.sampling.allocation.Goal;
import picocli.CommandLine.Option;

/** What a round must achieve. */
@Purpose("How large a sample")
final class RoundGoalOptions {
    @Option(names = "--n", paramLabel = "N", description = "The sample size, in households.")
    @Nullable
    Integer n;

    @Option(names = "--n-each", paramLabel = "N", description = "Or, with --by, this sample size in each domain.")
    @Nullable
    Integer each;

    @Option(
            names = "--budget",
            paramLabel = "B",
            description = "Or the most precise sample that costs no more than this.")
    @Nullable
    Double budget;

    @Option(
            names = "--cv",
            paramLabel = "C",
            split = ",",
            description =
                    "Or the cheapest with this CV, 0.04 for 4%%, in every domain. Several go with the --by options in turn.")
    List<Double> cvs = new ArrayList<>();

    @Option(names = "--margin", paramLabel = "M", description = "Or the cheapest with this 95%% margin of error.")
    @Nullable
    Double margin;

    @Option(
            names = "--by",
            paramLabel = "COL",
            description = "Domains, such as provinces, each stratified apart. Repeat it for sets that cross.")
    List<String> by = new ArrayList<>();

    @Option(
            names = {"--national-cv", "--overall-cv"},
            paramLabel = "C",
            description = "A CV for the whole frame too.")
    @Nullable
    Double overallCv;

    @Option(
            names = "--targets",
            paramLabel = "FILE",
            description = "Single targets: columns variable, domain (or 'all'), cv.")
    @Nullable
    Path targets;

    @Option(names = "--small-area", paramLabel = "COL", description = "Areas that a small-area model will estimate.")
    @Nullable
    String smallArea;

    @Option(names = "--small-area-cv", paramLabel = "C", description = "The CV that the model must reach in each.")
    @Nullable
    Double smallAreaCv;

    @Option(
            names = "--allowance",
            paramLabel = "A",
            description =
                    "Size for errors this share above the expected ones (default: their uncertainty, if above 0.05).")
    @Nullable
    Double allowance;

    @Option(
            names = "--protect",
            paramLabel = "COLS|none",
            description =
                    "In two stages, columns of last round that must not lose against the conventional design (default: all its outcomes). Each named variable's lowest fifth is protected too.")
    List<String> protect = new ArrayList<>();

    RoundGoal goal(Run run, Table prior) throws IOException {
        Arguments arguments = run.arguments();
        String[] sizes = {"--n", "--n-each", "--budget", "--cv", "--margin"};
        if (Stream.of(sizes).anyMatch(arguments::given)
                || Stream.of("--national-cv", "--targets", "--small-area").noneMatch(arguments::given)) {
            arguments.requireExactlyOne(sizes);
        }
        arguments.refuseIf(by.isEmpty(), "without --by", "--n-each");
        arguments.refuseIf(smallArea == null, "without --small-area", "--small-area-cv");
        arguments.refuseIf(
                n != null || each != null || budget != null,
                "on a fixed size or budget",
                "--national-cv",
                "--targets",
                "--small-area",
                "--allowance");
        if (cvs.size() > 1 && cvs.size() != by.size()) {
            throw new InputException("Give one --cv, or one for each --by.");
        }
        RoundGoal goal = main().map(RoundGoal::of).orElseGet(RoundGoal::ofTargets);
        for (int k = 0; k < by.size(); k++) {
            goal = cvs.size() > 1 ? goal.by(by.get(k), cvs.get(k)) : goal.by(by.get(k));
        }
        goal = protect.isEmpty()
                ? goal
                : goal.protecting(protect.equals(List.of("none")) ? List.of() : Columns.named(prior, protect));
        goal = each == null ? goal : goal.inEachDomain();
        goal = overallCv == null ? goal : goal.withOverallCv(overallCv);
        goal = targets == null ? goal : goal.withTargets(run.inputs().table(targets));
        goal = allowance == null ? goal : goal.withAllowance(allowance);
        return smallArea == null
                ? goal
                : goal.withSmallAreas(
                        smallArea, Arguments.required(smallAreaCv, "--small-area needs --small-area-cv."));
    }

    private Optional<Goal> main() {
        return Optional.ofNullable(n != null ? n : each)
                .map(Goal::sampleSize)
                .or(() -> Optional.ofNullable(budget).map(Goal::budget))
                .or(() -> Optional.ofNullable(margin).map(Goal::margin))
                .or(() -> cvs.size() == 1 ? Optional.of(Goal.cv(cvs.get(0))) : Optional.empty());
    }
}
