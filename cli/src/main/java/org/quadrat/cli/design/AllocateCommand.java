package org.quadrat.cli.design;

import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.run.Purpose;
import org.quadrat.cli.run.Run;
import org.quadrat.cli.run.TableTask;
import org.quadrat.core.InputException;
import org.quadrat.core.table.Table;
import org.quadrat.results.Results;
import org.quadrat.results.planning.AllocationResults;
import org.quadrat.sampling.allocation.Allocation;
import org.quadrat.sampling.allocation.AllocationMethod;
import org.quadrat.sampling.allocation.Allocator;
import org.quadrat.sampling.allocation.Goal;
import org.quadrat.sampling.allocation.Strata;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "allocate",
        description = "Shares a sample among strata, or finds the size that a precision needs.",
        footer = {
            "%nWrites allocation.csv: the strata plus n.%n%nExample, after the one in 'quadrat stratify --help':",
            "  quadrat allocate results/stratify/strata.csv --cv 0.015"
        })
@Purpose(value = "How large a sample", options = "--budget")
@Purpose("Sharing it among strata")
public final class AllocateCommand extends TableTask {
    @Parameters(
            paramLabel = "STRATA",
            description = "Columns stratum, size and sd; also mean (for --cv) and cost (of a unit).")
    Path strata;

    @Mixin
    GoalOptions goal;

    @Option(
            names = "--budget",
            paramLabel = "B",
            description = "Or the most precise sample that costs no more than this.")
    @Nullable
    Double budget;

    @Option(
            names = "--method",
            paramLabel = "M",
            description = "neyman (default), proportional, equal, or ospats-2015 (only to reproduce that paper).")
    AllocationMethod method = Allocator.DEFAULT_METHOD;

    @Override
    protected Results execute(Run run) throws IOException {
        run.arguments().requireExactlyOne("--n", "--cv", "--margin", "--budget");
        Table table = run.inputs().table(strata);
        if (budget != null && !table.has("cost")) {
            throw new InputException(
                    table.source() + " needs a column 'cost' for --budget: the cost of one unit in each stratum.");
        }
        Allocation allocation =
                goal.allocator(method).allocate(Strata.from(table), budget == null ? goal.goal() : Goal.budget(budget));
        return AllocationResults.of(table, allocation, method);
    }
}
