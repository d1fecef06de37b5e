package org.quadrat.smallarea.unitlevel;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.formula.Predictors;
import org.quadrat.core.formula.Regression;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.smallarea.internal.AreaMeans;
import org.quadrat.smallarea.internal.census.CensusUnit;
import org.quadrat.smallarea.internal.census.CensusWork;

/**
 * Checks a census's rows, and turns their covariates into predictors with the same factor levels and scaling as the
 * survey's.
 *
 * @param surveyRowOfId the survey's row for each link value; empty unless surveyed units keep their own values
 */
record CensusCoder(Regression survey, Groups surveyAreas, Census.Columns special, Map<String, Integer> surveyRowOfId)
        implements Serializable {
    List<String> columns() {
        return Stream.of(
                        special.ofCell().stream(),
                        survey.formula().predictorColumns().stream(),
                        Stream.ofNullable(special.size()),
                        Stream.ofNullable(special.varianceFactor()),
                        Stream.of(special.link()).filter(link -> !surveyRowOfId.isEmpty()))
                .flatMap(Function.identity())
                .distinct()
                .toList();
    }

    List<CensusUnit> units(Table block) {
        Predictors predictors = survey.predictorsFor(block);
        List<Groups> labels = special.ofCell().stream()
                .map(name -> block.column(name).groups())
                .toList();
        double[] weights = positive(block, special.size());
        double[] factors = positive(block, special.varianceFactor());
        int[] surveyed = links(block, labels.get(0));
        return IntStream.range(0, block.rowCount())
                .mapToObj(row -> {
                    String[] cell = new String[labels.size()];
                    Arrays.setAll(cell, c -> labels.get(c).labelOf(row));
                    return new CensusUnit(
                            List.of(cell),
                            predictors.row(row),
                            predictors.offset(row),
                            factors[row],
                            weights[row],
                            surveyed[row]);
                })
                .toList();
    }

    private static double[] positive(Table block, @Nullable String column) {
        return column == null
                ? Vectors.of(block.rowCount(), row -> 1)
                : block.column(column).numbers(value -> value > 0, "above 0");
    }

    private int[] links(Table block, Groups areas) {
        int[] surveyed = new int[block.rowCount()];
        Arrays.fill(surveyed, -1);
        if (!surveyRowOfId.isEmpty()) {
            Column ids = block.column(special.link());
            Arrays.setAll(surveyed, row -> surveyRowOfId.getOrDefault(ids.label(row), -1));
            ids.refuseAny(
                    row -> surveyed[row] >= 0
                            && !surveyAreas.labelOf(surveyed[row]).equals(areas.labelOf(row)),
                    "is a unit that the survey has in another area. Correct it");
        }
        return surveyed;
    }

    /** Refuses a census that lacks a surveyed area, or in which a linked unit is missing or repeated. */
    void requireWholeSurvey(List<CensusWork.Result> areas) {
        AreaMeans.requireKnown(
                surveyAreas, areas.stream().map(area -> area.group().label()).toList(), "the census");
        int[] times = new int[surveyAreas.rowCount()];
        areas.stream().flatMapToInt(area -> Arrays.stream(area.surveyed())).forEach(row -> times[row]++);
        List<String> repeated = identifiers(row -> times[row] > 1);
        if (!repeated.isEmpty()) {
            throw new InputException(
                    "The census has the surveyed unit " + Text.list(repeated)
                            + " more than once. Give every census unit its own link value, or use census-eb, which needs none.",
                    "link");
        }
        List<String> lost = identifiers(row -> times[row] == 0);
        if (!lost.isEmpty()) {
            throw new InputException(
                    "The census lacks the surveyed unit " + Text.list(lost) + ". Without a full link, use census EB.",
                    "method");
        }
    }

    private List<String> identifiers(IntPredicate isWanted) {
        return surveyRowOfId.entrySet().stream()
                .filter(entry -> isWanted.test(entry.getValue()))
                .map(Map.Entry::getKey)
                .sorted()
                .toList();
    }
}
