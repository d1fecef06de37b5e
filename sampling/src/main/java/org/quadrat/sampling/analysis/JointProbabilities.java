package org.quadrat.sampling.analysis;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.VarianceForm;
import org.quadrat.sampling.fieldwork.ReturnedSample;

/** Reads a table of joint inclusion probabilities, with a row for each pair of sampled units. */
final class JointProbabilities {
    private JointProbabilities() {}

    static VarianceForm form(Table pairs, ReturnedSample survey, int[] rowOfUnit) {
        int n = rowOfUnit.length;
        Require.memory(
                24.0 * n * n,
                "A matrix of joint probabilities for " + Text.count(n, "unit"),
                "use another variance form",
                "variance");
        Table rows = survey.rows();
        List<String> ids = rows.has("id")
                ? rows.column("id").identifiers()
                : IntStream.rangeClosed(1, n).mapToObj(Integer::toString).toList();
        Map<String, Integer> unitOfId =
                IntStream.range(0, n).boxed().collect(Collectors.toMap(unit -> ids.get(rowOfUnit[unit]), unit -> unit));
        double[] probabilities = pairs.column("probability").numbers(p -> p > 0 && p <= 1, "a probability above 0");
        Column from = pairs.column("from");
        Column to = pairs.column("to");
        double[] weights = survey.design().designWeights();
        double[][] matrix = new double[n][n];
        IntStream.range(0, n).forEach(unit -> matrix[unit][unit] = Math.min(1, 1 / weights[unit]));
        for (Column side : List.of(from, to)) {
            side.refuseAny(
                    row -> !unitOfId.containsKey(side.label(row)),
                    "is no unit of the sample. Correct it, or remove the row");
        }
        for (int row = 0; row < probabilities.length; row++) {
            int i = unitOfId.getOrDefault(from.label(row), 0);
            int j = unitOfId.getOrDefault(to.label(row), 0);
            matrix[i][j] = probabilities[row];
            matrix[j][i] = matrix[j][i] == 0 ? probabilities[row] : matrix[j][i];
        }
        for (int k = 0; k < n * n; k++) {
            if (matrix[k / n][k % n] == 0) {
                throw new InputException(pairs.source() + " has no row for the pair "
                        + Text.list(List.of(ids.get(rowOfUnit[k / n]), ids.get(rowOfUnit[k % n])))
                        + ". Every pair of sampled units needs one.");
            }
        }
        return VarianceForm.senYatesGrundy(matrix);
    }
}
