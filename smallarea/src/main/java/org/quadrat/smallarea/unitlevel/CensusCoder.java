package org.quadrat.smallarea.unitlevel;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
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
import org.quadrat.smallarea.internal.census.Profile;
import org.quadrat.smallarea.internal.nested.Nesting;
import org.quadrat.smallarea.internal.nested.VarianceModel;

/**
 * Checks a census's rows, and turns their covariates into predictors with the same factor levels and scaling as the
 * survey's.
 *
 * @param clusterColumn the column of clusters, which the census need not have; null if they have no effect
 * @param lineColumn the column of poverty lines, or null if there is only one
 * @param commonLine the poverty line to whose prices welfare is deflated
 * @param surveyRowOfId the survey's row for each link value; empty unless surveyed units keep their own values
 */
record CensusCoder(
        Regression survey,
        Nesting nesting,
        Census.Columns special,
        @Nullable String clusterColumn,
        @Nullable String lineColumn,
        double commonLine,
        VarianceModel variances,
        Profile.Ranges ranges,
        Map<String, Integer> surveyRowOfId)
        implements Serializable {
    List<String> columns() {
        return Stream.of(
                        special.ofCell().stream(),
                        survey.formula().predictorColumns().stream(),
                        Stream.ofNullable(special.size()),
                        Stream.ofNullable(special.varianceFactor()),
                        Stream.ofNullable(lineColumn),
                        Stream.of(special.link()).filter(link -> !surveyRowOfId.isEmpty()))
                .flatMap(Function.identity())
                .distinct()
                .toList();
    }

    List<String> optionalColumns() {
        return Stream.ofNullable(clusterColumn).toList();
    }

    private Groups surveyAreas() {
        return nesting.groups(nesting.areaLevel);
    }

    Nesting.Place place(CensusUnit unit) {
        List<String> regions = new ArrayList<>();
        for (int level = 0; level < nesting.areaLevel; level++) {
            regions.add(unit.cell()
                    .get(1 + special.levels().indexOf(nesting.levels.get(level).name())));
        }
        return nesting.place(regions, unit.area(), unit.cluster());
    }

    /** Codes a block. A row with a blank covariate becomes a blank unit, unless the survey has its values. */
    List<CensusUnit> units(Table block) {
        int[] complete = completeRows(block);
        Predictors predictors =
                survey.predictorsFor(complete.length == block.rowCount() ? block : block.select(complete));
        int[] position = new int[block.rowCount()];
        Arrays.fill(position, -1);
        IntStream.range(0, complete.length).forEach(k -> position[complete[k]] = k);
        List<Groups> labels = special.ofCell().stream()
                .map(name -> block.column(name).groups())
                .toList();
        double[] weights = positive(block, special.size());
        double[] factors = positive(block, special.varianceFactor());
        double[] lines = positive(block, lineColumn);
        Column clusters = clusterColumn != null && block.has(clusterColumn) ? block.column(clusterColumn) : null;
        int[] surveyed = links(block, labels.get(0));
        return IntStream.range(0, block.rowCount())
                .mapToObj(row -> {
                    String[] cell = new String[labels.size()];
                    Arrays.setAll(cell, c -> labels.get(c).labelOf(row));
                    Predictors source = position[row] >= 0 ? predictors : survey.predictors();
                    int at = position[row] >= 0 ? position[row] : surveyed[row];
                    double[] x = at < 0 ? new double[0] : source.row(at);
                    return new CensusUnit(
                            List.of(cell),
                            x,
                            at < 0 ? Double.NaN : source.offset(at),
                            at < 0 ? 1 : factors[row] * variances.factor(x),
                            weights[row],
                            surveyed[row],
                            clusters == null || clusters.isMissing(row) ? "" : clusters.label(row),
                            lineColumn == null ? 1 : lines[row] / commonLine);
                })
                .toList();
    }

    private int[] completeRows(Table block) {
        BitSet complete = new BitSet();
        complete.set(0, block.rowCount());
        for (String name : survey.formula().predictorColumns()) {
            Column column = block.column(name);
            for (int row = 0; row < block.rowCount(); row++) {
                if (column.isMissing(row)) {
                    complete.clear(row);
                }
            }
        }
        return complete.stream().toArray();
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
                            && !surveyAreas().labelOf(surveyed[row]).equals(areas.labelOf(row)),
                    "is a unit that the survey has in another area. Correct it");
        }
        return surveyed;
    }

    /** Refuses a census that does not belong with the survey, and says what it lacks. */
    List<Notice> review(List<CensusWork.Result> results) {
        List<CensusWork.Result> areas = MapFigures.inColumn(results, 0);
        List<Notice> notices = new ArrayList<>(AreaMeans.reviewAbsent(surveyAreas(), labels(areas), "the census"));
        requireLinkedUnits(areas);
        long blanks = areas.stream().mapToLong(area -> area.profile().blanks()).sum();
        if (blanks > 0) {
            notices.add(Notice.warning("For a blank covariate, " + Text.count(blanks, "census record")
                    + (blanks == 1 ? " was" : " were") + " left out of the estimates and the populations of "
                    + Text.list(labels(areas.stream()
                            .filter(area -> area.profile().blanks() > 0)
                            .toList())) + "."));
        }
        for (int level = 0; level < nesting.areaLevel; level++) {
            String name = nesting.regions().get(level);
            Set<String> known = Set.copyOf(
                    labels(MapFigures.inColumn(results, 1 + special.levels().indexOf(name))));
            if (nesting.groups(level).labels().stream().filter(known::contains).count() * 2
                    < nesting.groups(level).count()) {
                notices.add(
                        Notice.warning(
                                "Most of the survey's labels of " + Text.quote(name)
                                        + " are not in the census, so an area without a sample cannot use their effects. Label them alike."));
            }
        }
        if (clusterColumn != null) {
            boolean areKnown = areas.stream().allMatch(area -> area.profile().clustered() == area.units());
            notices.add(
                    Notice.approximation(
                            areKnown
                                    ? "The census's column " + Text.quote(clusterColumn)
                                            + " is taken to label the clusters as the survey's does."
                                    : "Census records with no " + Text.quote(clusterColumn)
                                            + " are taken to lie in clusters of their own, which understates the MSE of an area that has few clusters."));
        }
        return notices;
    }

    private static List<String> labels(List<CensusWork.Result> groups) {
        return groups.stream().map(group -> group.group().label()).toList();
    }

    /** Refuses a census in which a linked unit is repeated, or is missing from an area that the census has. */
    private void requireLinkedUnits(List<CensusWork.Result> areas) {
        Set<String> present = Set.copyOf(labels(areas));
        int[] times = new int[surveyAreas().rowCount()];
        areas.stream().flatMapToInt(area -> Arrays.stream(area.surveyed())).forEach(row -> times[row]++);
        List<String> repeated = identifiers(row -> times[row] > 1);
        if (!repeated.isEmpty()) {
            throw new InputException(
                    "The census has the surveyed unit " + Text.list(repeated)
                            + " more than once. Give every census unit its own link value, or use census-eb, which needs none.",
                    "link");
        }
        List<String> lost = identifiers(
                row -> times[row] == 0 && present.contains(surveyAreas().labelOf(row)));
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
