package org.quadrat.cli.run;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.quadrat.core.InputException;
import org.quadrat.core.preparation.Preparation;
import org.quadrat.results.internal.replay.Inputs;
import picocli.CommandLine.Option;

/** What makes a command's main table ready, in this order. */
@Purpose("Preparing the table")
public final class PreparationOptions {
    @Option(
            names = "--join",
            paramLabel = "FILE",
            description = "Add that file's columns, matched by --on. Repeat it for more files.")
    List<Path> joined = new ArrayList<>();

    @Option(
            names = "--on",
            paramLabel = "KEYS",
            description = "The columns that identify a row of that file: once for all joins, or once for each.")
    List<String> keys = new ArrayList<>();

    @Option(
            names = "--missing",
            paramLabel = "[COL=]CODES",
            description = "Read these as blank, in one column or in all: -9, or age=998,999, or 97:99, or a label.")
    List<String> missing = new ArrayList<>();

    @Option(
            names = "--derive",
            paramLabel = "'NAME = EXPRESSION'",
            description = "A new column, by an expression of R such as 'each = income / size'. Repeat it for more.")
    List<String> derived = new ArrayList<>();

    @Option(
            names = "--where",
            paramLabel = "CONDITION",
            description =
                    "Keep to the rows that meet it, as in 'age >= 18'. In estimate and regress, the others stay in the design; weight refuses it.")
    List<String> conditions = new ArrayList<>();

    Preparation steps(Inputs inputs) throws IOException {
        if (keys.size() != joined.size() && (keys.size() != 1 || joined.isEmpty())) {
            throw new InputException(
                    joined.isEmpty()
                            ? "--on has no effect without --join. Leave it out."
                            : "--join needs --on: once for all the files, or once for each.");
        }
        Preparation steps = Preparation.none();
        for (String definition : derived) {
            steps = steps.deriving(definition);
        }
        for (String condition : conditions) {
            steps = steps.where(condition);
        }
        for (String codes : missing) {
            int equals = codes.indexOf('=');
            List<String> own = List.of(codes.substring(equals + 1).split(",", -1));
            steps = equals < 0 ? steps.withMissing(own) : steps.withMissing(codes.substring(0, equals), own);
        }
        for (int k = 0; k < joined.size(); k++) {
            steps = steps.joining(inputs.table(joined.get(k)), List.of(keys.get(Math.min(k, keys.size() - 1))));
        }
        return steps;
    }
}
