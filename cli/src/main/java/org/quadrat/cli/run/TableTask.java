package org.quadrat.cli.run;

import java.io.IOException;
import java.nio.file.Path;
import org.quadrat.results.Results;
import picocli.CommandLine.Mixin;

/** A command whose first argument is a table, which it can prepare before it starts. */
public abstract class TableTask extends Task {
    @Mixin
    PreparationOptions preparation;

    @Override
    final Results start(Run run) throws IOException {
        run.inputs()
                .prepare(
                        spec.positionalParameters().get(0).getValue() instanceof Path main ? main : null,
                        preparation.steps(run.inputs()));
        Results results = execute(run);
        run.arguments()
                .refuseIf(
                        run.inputs().ignoredPreparation(),
                        "on this input",
                        "--join",
                        "--missing",
                        "--derive",
                        "--where");
        return results;
    }
}
