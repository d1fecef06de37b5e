package org.quadrat.sampling.weighting;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.fieldwork.FieldStatus;

/** The column that says what the field found, with the office's own codes for the four statuses. */
record StatusColumn(String name, Map<String, FieldStatus> codes) {
    /** Each row's status, or nothing where the cell is blank. Case does not matter. */
    List<Optional<FieldStatus>> in(Table returns) {
        Map<String, FieldStatus> known = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        Arrays.stream(FieldStatus.values()).forEach(status -> known.put(Text.label(status), status));
        codes.forEach((code, status) -> known.put(code.strip(), status));
        Column column = returns.column(name);
        IntPredicate strange = row -> !known.containsKey(column.label(row)) && !column.isMissing(row);
        List<String> others = IntStream.range(0, column.size())
                .filter(strange)
                .mapToObj(column::label)
                .distinct()
                .toList();
        if (!others.isEmpty()) {
            throw new InputException(
                    column.describe(IntStream.range(0, column.size())
                                    .filter(strange)
                                    .findFirst()
                                    .orElseThrow())
                            + " is no status. Say whether each of " + Text.list(others)
                            + " means respondent, nonrespondent, ineligible or unknown, as in --status-codes 1=respondent,2=nonrespondent.",
                    "status-codes");
        }
        return IntStream.range(0, column.size())
                .mapToObj(row -> Optional.ofNullable(known.get(column.label(row))))
                .toList();
    }
}
