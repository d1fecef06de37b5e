package org.quadrat.sampling.fieldwork;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;

/** The column that says what the field found, with the office's own codes for the four statuses. */
@Internal
public record StatusColumn(String name, Map<String, FieldStatus> codes) {

    /** Gives a row's status, or nothing where the cell is blank, and refuses any other text. Case does not matter. */
    public IntFunction<Optional<FieldStatus>> in(Table returns) {
        Map<String, FieldStatus> known = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        Arrays.stream(FieldStatus.values()).forEach(status -> known.put(Text.label(status), status));
        codes.forEach((code, status) -> known.put(code.strip(), status));
        Column column = returns.column(name);
        IntPredicate strange = row -> !known.containsKey(column.label(row)) && !column.isMissing(row);
        return row -> {
            if (strange.test(row)) {
                List<String> others = IntStream.range(0, column.size())
                        .filter(strange)
                        .mapToObj(column::label)
                        .distinct()
                        .toList();
                throw new InputException(
                        column.describe(row) + " is no status. Each of " + Text.list(others)
                                + " must be read as respondent, nonrespondent, ineligible or unknown.",
                        "status-codes");
            }
            return Optional.ofNullable(known.get(column.label(row)));
        };
    }
}
