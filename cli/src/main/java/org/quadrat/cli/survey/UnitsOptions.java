package org.quadrat.cli.survey;

import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.run.Purpose;
import org.quadrat.cli.run.Run;
import org.quadrat.core.preparation.Preparation;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.analysis.SurveyEstimator;
import org.quadrat.sampling.analysis.SurveyRegression;
import picocli.CommandLine.Option;

/** Whose rows {@code estimate} and {@code regress} analyse, and which of their variables were imputed. */
@Purpose("Persons and imputations")
final class UnitsOptions {
    @Option(
            names = "--persons",
            paramLabel = "FILE",
            description =
                    "Analyse these household members, under their households' design. They can use their household's columns.")
    @Nullable
    Path persons;

    @Option(
            names = "--id",
            paramLabel = "COLS",
            description = "The columns that join persons to households (default: the design's identifier, or id).")
    @Nullable
    String id;

    @Option(
            names = "--imputed",
            paramLabel = "NAME=COLS",
            description =
                    "A variable's plausible values or multiple imputations, as in 'skill=pv*', for Rubin's rules.")
    Map<String, String> imputed = new LinkedHashMap<>();

    /** Takes the run's preparation too, so call it before the sample is read. */
    UnaryOperator<SurveyEstimator> forTables(Run run) throws IOException {
        Preparation preparation = run.inputs().takePreparation();
        Optional<Table> members = members(run);
        return estimator -> {
            SurveyEstimator own =
                    members.map(estimator::withPersons).orElse(estimator).with(preparation);
            for (Map.Entry<String, String> variable : imputed.entrySet()) {
                own = own.withImputed(variable.getKey(), variable.getValue());
            }
            return id == null ? own : own.withKey(id);
        };
    }

    SurveyRegression applyTo(SurveyRegression regression, Run run) throws IOException {
        Preparation preparation = run.inputs().takePreparation();
        SurveyRegression own =
                members(run).map(regression::withPersons).orElse(regression).with(preparation);
        for (Map.Entry<String, String> variable : imputed.entrySet()) {
            own = own.withImputed(variable.getKey(), variable.getValue());
        }
        return id == null ? own : own.withKey(id);
    }

    private Optional<Table> members(Run run) throws IOException {
        run.arguments().refuseIf(persons == null, "without --persons", "--id");
        return persons == null ? Optional.empty() : Optional.of(run.inputs().table(persons));
    }
}
