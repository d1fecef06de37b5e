package org.quadrat.design.round;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.design.internal.MappedFrame;
import org.quadrat.design.mapping.CheckedMap;

/** Finds in a frame what an office without a map would stratify, sort and calibrate by. */
@Internal
public final class OfficeColumns {
    private static final List<String> USUAL_STRATA = List.of("province", "region", "state");

    /** A covariate with no more values than this sorts the list, as urban or rural does. */
    private static final int MOST_KINDS = 3;

    private OfficeColumns() {}

    /** The given columns, or else the first usual one that the frame has. */
    public static List<String> strataIn(Table frame, List<String> given) {
        return given.isEmpty()
                ? USUAL_STRATA.stream().filter(frame::has).limit(1).toList()
                : given;
    }

    /** Each row's combination of some columns' labels, where a blank is a label too. */
    public static Groups crossed(Table frame, List<String> names) {
        List<Column> columns = names.stream().map(frame::column).toList();
        return columns.isEmpty()
                ? Groups.single(frame.rowCount())
                : columns.size() == 1
                        ? columns.get(0).groupsWithBlanks()
                        : Groups.of(
                                frame.rowCount(),
                                row -> columns.stream()
                                        .map(column -> column.label(row))
                                        .collect(Collectors.joining(" / ")));
    }

    /** The first of the formulas' columns that has only a few values, if there is one. */
    public static List<String> kindIn(Table frame, List<String> predictors) {
        return predictors.stream()
                .filter(name -> IntStream.range(0, frame.rowCount())
                                .mapToObj(frame.column(name)::label)
                                .distinct()
                                .limit(MOST_KINDS + 1)
                                .count()
                        <= MOST_KINDS)
                .limit(1)
                .toList();
    }

    /** The frame's columns, with the given counts of households. */
    static MappedFrame.Office of(
            Table frame, List<String> strata, List<CheckedMap> maps, double[] counts, List<String> variables) {
        Map<String, double[]> covariates = new LinkedHashMap<>();
        maps.forEach(map -> map.covariates().forEach(covariates::putIfAbsent));
        return new MappedFrame.Office(
                counts,
                crossed(frame, strataIn(frame, strata)),
                crossed(
                        frame,
                        kindIn(
                                frame,
                                maps.stream()
                                        .flatMap(map -> map.predictorColumns().stream())
                                        .toList())),
                covariates,
                variables);
    }
}
