package org.quadrat.smallarea.unitlevel;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.smallarea.internal.census.CensusUnit;
import org.quadrat.smallarea.internal.census.CensusWork;
import org.quadrat.smallarea.internal.census.Tally;
import org.quadrat.smallarea.internal.nested.SurveyUnits;

/**
 * Finds the higher levels of the surveyed units. A level that the survey lacks is read from the census, by a pass that
 * only lists each area's labels.
 *
 * @param columns the area's column, and then those of the levels that the survey lacks
 */
record AreaRegions(List<String> columns) implements CensusWork {
    private static final String SEPARATOR = "\0";

    /** Returns each surveyed unit's group in each level for which that can be found. */
    static Map<String, Groups> of(SurveyUnits survey, Census census, Execution execution) {
        Map<String, Groups> regions = new LinkedHashMap<>();
        List<String> columns = new ArrayList<>(List.of(census.columns.area()));
        for (String level : census.columns.levels()) {
            if (survey.table.has(level)
                    && IntStream.range(0, survey.size()).noneMatch(survey.table.column(level)::isMissing)) {
                regions.put(level, survey.table.groups(level));
            } else {
                columns.add(level);
            }
        }
        if (columns.size() > 1 && census.isRepeatable) {
            List<Result> pairs = census.engine.run(new AreaRegions(List.copyOf(columns)), execution);
            for (int c = 1; c < columns.size(); c++) {
                Map<String, String> ofArea = new HashMap<>();
                boolean isNested = true;
                for (Result pair : pairs) {
                    if (pair.group().column() == c) {
                        String[] labels = pair.group().label().split(SEPARATOR, 2);
                        isNested &= ofArea.put(labels[0], labels[1]) == null;
                    }
                }
                if (isNested) {
                    regions.put(columns.get(c), ofUnits(survey, ofArea));
                }
            }
        }
        return regions;
    }

    /** Groups the units by the regions of their areas. The areas whose region is not known share one. */
    static Groups ofUnits(SurveyUnits survey, Map<String, String> regionOfArea) {
        return Groups.of(survey.size(), unit -> regionOfArea.getOrDefault(survey.areas.labelOf(unit), SEPARATOR));
    }

    @Override
    public List<CensusUnit> units(Table block) {
        List<Groups> labels = columns.stream().map(block::groups).toList();
        return IntStream.range(0, block.rowCount())
                .mapToObj(row ->
                        labels.stream().map(column -> column.labelOf(row)).toList())
                .distinct()
                .map(cell -> new CensusUnit(cell, new double[0], 0, 1, 1, -1, "", 1))
                .toList();
    }

    @Override
    public boolean isRandom() {
        return false;
    }

    @Override
    public Tally tally(List<Copy> copies) {
        return new Tally(0, 0, 0);
    }

    @Override
    public List<Group> groups(List<String> cell) {
        return IntStream.range(1, cell.size())
                .mapToObj(c -> new Group(c, cell.get(0) + SEPARATOR + cell.get(c)))
                .toList();
    }

    @Override
    public Result finish(Group group, Tally tally) {
        return new Result(group, new double[0], new double[0], 0, 0, false, new int[0], tally.profile, new double[0][]);
    }

    @Override
    public double tallyBytes() {
        return 500;
    }
}
