package org.quadrat.sampling.fieldwork;

import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.SurveyDesign;

/** The classes within which respondents stand for those who did not respond. */
public final class ResponseClasses {
    /** The strata of the first stage. */
    public static final ResponseClasses STRATA = new ResponseClasses(null);

    /** The whole sample as one class. */
    public static final ResponseClasses ALL = new ResponseClasses(null);

    private final @Nullable String column;

    private ResponseClasses(@Nullable String column) {
        this.column = column;
    }

    /** The values of a column, which every sampled unit must have, whether it responded or not. */
    public static ResponseClasses inColumn(String name) {
        return new ResponseClasses(name);
    }

    /** Reads {@code strata}, {@code all}, or a column's name. */
    public static ResponseClasses parse(String text) {
        return text.equals("strata") ? STRATA : text.equals("all") ? ALL : inColumn(text);
    }

    /** The table is asked for only if needed, and must have a row for every sampled unit, in the design's order. */
    @Internal
    public Groups of(SurveyDesign sampled, Supplier<Table> table) {
        if (column != null) {
            return table.get().groups(column);
        }
        int[] current = sampled.rowOfEachSampledUnit();
        int[] eligible = new int[sampled.size()];
        IntStream.range(0, current.length)
                .filter(row -> current[row] >= 0)
                .forEach(row -> eligible[current[row]] = row);
        return equals(ALL) ? Groups.single(sampled.size()) : sampled.strata().select(eligible);
    }

    /** The column that holds the classes, if one does. */
    @Internal
    public Optional<String> column() {
        return Optional.ofNullable(column);
    }
}
