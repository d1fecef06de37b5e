package org.quadrat.cli.smallarea;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.run.Arguments;
import org.quadrat.cli.run.Purpose;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Spelling;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Table;
import org.quadrat.smallarea.unitlevel.PovertyMapper;
import picocli.CommandLine.Option;

/** The model of a poverty map, for making one and for validating it. */
@Purpose("The poverty map")
final class MapModelOptions {

    static final List<String> NAMES = List.of(
            "--transformation",
            "--household-size",
            "--level",
            "--no-level-effects",
            "--unequal-variances",
            "--benchmark",
            "--no-mending",
            "--max-margin");

    @Option(
            names = "--poverty-line",
            paramLabel = "Z",
            description = "On the original scale; or a column of regional lines, in survey and census.")
    @Nullable
    String line;

    @Option(
            names = "--transformation",
            paramLabel = "T",
            description = "formula (default), or let the data choose: log-shift, box-cox, ordered-quantile or auto.")
    PovertyMapper.Transformation transformation = PovertyMapper.DEFAULT_TRANSFORMATION;

    @Option(
            names = "--household-size",
            paramLabel = "COL",
            description = "Count each census unit so many times, to describe people.")
    @Nullable
    String householdSize;

    @Option(
            names = "--level",
            paramLabel = "COL",
            split = ",",
            description = "Also estimate for these higher areas of the census, each with its own effect.")
    List<String> levels = new ArrayList<>();

    @Option(names = "--no-level-effects", description = "Give the levels no effects, which understates their MSE.")
    boolean noLevelEffects;

    @Option(names = "--unequal-variances", description = "Let the errors' variance depend on the covariates.")
    boolean unequalVariances;

    @Option(names = "--benchmark", description = "Make the map agree with the survey's own overall figures.")
    boolean benchmark;

    @Option(
            names = "--no-mending",
            description = "Keep the model as given if it fails a check, instead of trying the remedies.")
    boolean noMending;

    @Option(
            names = "--max-margin",
            paramLabel = "POINTS",
            description =
                    "Mark a rate publishable if its 95%% margin is within so many percentage points (default: if its CV is within 20%%).")
    @Nullable
    Double maxMargin;

    PovertyMapper mapper(PovertyMapper.Method method, Table units, Arguments arguments) {
        arguments.refuseIf(levels.isEmpty(), "without --level", "--no-level-effects");
        PovertyMapper mapper = atLine(method, units, Arguments.required(line, "A poverty map needs --poverty-line."))
                .with(transformation);
        mapper = noLevelEffects ? mapper.withoutLevelEffects() : mapper;
        mapper = unequalVariances ? mapper.withUnequalVariances() : mapper;
        mapper = noMending ? mapper.withoutMending() : mapper;
        mapper = maxMargin == null ? mapper : mapper.withGreatestMargin(maxMargin);
        return benchmark ? mapper.benchmarked() : mapper;
    }

    private static PovertyMapper atLine(PovertyMapper.Method method, Table units, String line) {
        try {
            return PovertyMapper.of(method, Double.parseDouble(line));
        } catch (NumberFormatException notANumber) {
            if (!units.has(line)) {
                throw new InputException("--poverty-line must be a number or a column of " + units.source()
                        + ", but is " + Text.quote(line) + "." + Spelling.suggestion(line, units.columnNames()));
            }
            return PovertyMapper.of(method, line);
        }
    }
}
