package org.quadrat.sampling.weighting;

import java.util.List;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.fieldwork.FieldStatus;

/**
 * Counts of outcomes and response rates, by class and in all. The rate is R/(R + N + e·U) for respondents R, nonrespondents
 * N and unknown units U, where e is the eligible share among the units whose eligibility is known.
 */
final class ResponseRates {
    private ResponseRates() {}

    static Table of(List<FieldStatus> ofUnit, double[] weights, Groups classes) {
        int rows = classes.count() > 1 ? classes.count() + 1 : 1;
        double[][] counts = new double[rows][FieldStatus.values().length];
        double[][] weighted = new double[rows][FieldStatus.values().length];
        List<FieldStatus> statuses =
                List.of(FieldStatus.RESPONDENT, FieldStatus.NONRESPONDENT, FieldStatus.INELIGIBLE, FieldStatus.UNKNOWN);
        for (int unit = 0; unit < weights.length; unit++) {
            int status = statuses.indexOf(ofUnit.get(unit));
            for (int row : rows > 1 ? new int[] {classes.groupOf(unit), rows - 1} : new int[] {0}) {
                counts[row][status]++;
                weighted[row][status] += weights[unit];
            }
        }
        Table table = Table.ofRows("response", rows)
                .with(
                        "class",
                        IntStream.range(0, rows)
                                .mapToObj(row -> row == rows - 1 ? "all" : classes.label(row))
                                .toList())
                .with("sampled", Vectors.of(rows, row -> Vectors.sum(counts[row])));
        for (FieldStatus status : statuses) {
            table = table.with(Text.label(status), Vectors.of(rows, row -> counts[row][statuses.indexOf(status)]));
        }
        return table.withGaps("response_rate", Vectors.of(rows, row -> rate(counts[row])))
                .withGaps("weighted_response_rate", Vectors.of(rows, row -> rate(weighted[row])));
    }

    /** From the amounts of respondents, nonrespondents, ineligible and unknown units. It is NaN if none is eligible. */
    private static double rate(double[] amounts) {
        double eligible = amounts[0] + amounts[1];
        return amounts[0] / (eligible + amounts[3] * eligible / (eligible + amounts[2]));
    }
}
