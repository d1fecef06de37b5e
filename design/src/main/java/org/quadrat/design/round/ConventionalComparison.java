package org.quadrat.design.round;

import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.quadrat.core.internal.columns.PrintedTable;
import org.quadrat.core.table.Table;
import org.quadrat.core.table.Tabular;

/**
 * How a design in two stages compares with the conventional one of the same size or cost. That is stratified, sorted, drawn
 * systematically in proportion to size, and calibrated to the formulas' covariates.
 *
 * @param variables the named ones first
 * @param binding the means whose protection holds the named variables back
 * @param protectionCost by what share the first variable's standard error is larger for that protection
 */
public record ConventionalComparison(List<Variable> variables, List<String> binding, double protectionCost)
        implements Tabular {
    public ConventionalComparison {
        variables = List.copyOf(variables);
        binding = List.copyOf(binding);
    }

    /**
     * One variable's overall mean under both designs.
     *
     * @param role whether it is "named", "protected" or "other"
     * @param costMultiple how many times this design's cost the conventional one needs for the same precision; empty if it cannot
     *     reach that even with every cluster
     * @param withoutQuestions the standard error if the listing asked nothing, where it is planned to
     */
    public record Variable(
            String name,
            String role,
            double mean,
            double standardError,
            double conventionalStandardError,
            OptionalDouble costMultiple,
            OptionalDouble withoutQuestions) {
        /** This design's standard error over the conventional one's. */
        public double ratio() {
            return conventionalStandardError > 0 ? standardError / conventionalStandardError : 1;
        }
    }

    /**
     * The columns {@code variable, role, mean, standard_error, conventional_standard_error, ratio, cost_multiple, binding}, and
     * {@code without_questions} if the listing asks any.
     */
    @Override
    public Table toTable() {
        Function<ToDoubleFunction<Variable>, double[]> each =
                figure -> variables.stream().mapToDouble(figure).toArray();
        Table table = Table.ofRows("comparison", variables.size())
                .with("variable", variables.stream().map(Variable::name).toList())
                .with("role", variables.stream().map(Variable::role).toList())
                .with("mean", each.apply(Variable::mean))
                .with("standard_error", each.apply(Variable::standardError))
                .with("conventional_standard_error", each.apply(Variable::conventionalStandardError))
                .with("ratio", each.apply(Variable::ratio))
                .withGaps(
                        "cost_multiple",
                        variables.stream().map(Variable::costMultiple).toList())
                .with(
                        "binding",
                        variables.stream()
                                .map(variable -> binding.contains(variable.name) ? "yes" : "no")
                                .toList());
        return variables.get(0).withoutQuestions.isEmpty()
                ? table
                : table.withGaps(
                        "without_questions",
                        variables.stream().map(Variable::withoutQuestions).toList());
    }

    @Override
    public String toString() {
        return PrintedTable.of(this);
    }
}
