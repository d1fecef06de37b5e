package org.quadrat.sampling.sizing;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.internal.planning.TargetRow;

/** Makes the precision targets for some levels of domains, which may cross. */
final class DomainTargets {

    /** A column that cuts the population into domains, and the CV for those if it is not the common one. */
    record Level(String column, OptionalDouble cv) {}

    private final Table table;
    private final List<Level> levels;
    private final List<Groups> domains;

    DomainTargets(Table table, List<Level> levels) {
        this.table = table;
        this.levels = levels;
        domains = levels.stream()
                .map(level -> Columns.labels(table, level.column))
                .toList();
        if (levels.stream()
                        .map(level -> table.column(level.column).name())
                        .distinct()
                        .count()
                < levels.size()) {
            throw new InputException("A column of domains is named twice. Name each once.", "by");
        }
    }

    /** The targets for every variable and domain. Those in the file replace them, or add to them. */
    List<PrecisionTarget> targets(
            List<String> variables, OptionalDouble cv, OptionalDouble overallCv, @Nullable Table file) {
        if (cv.isEmpty()
                && overallCv.isEmpty()
                && file == null
                && levels.stream().allMatch(level -> level.cv.isEmpty())) {
            throw new InputException("Give a target: a CV for each domain" + Settings.see("cv") + ", an overall one"
                    + Settings.see("national-cv") + ", or a table of them" + Settings.see("targets") + ".");
        }
        Map<List<String>, PrecisionTarget> targets = new LinkedHashMap<>();
        Consumer<PrecisionTarget> add = target -> targets.put(List.of(target.variable(), target.domain()), target);
        for (String name : variables) {
            Column variable = table.column(name);
            for (int k = 0; k < levels.size(); k++) {
                OptionalDouble own = levels.get(k).cv.isPresent() ? levels.get(k).cv : cv;
                if (own.isPresent()) {
                    inEach(k, variable, own.getAsDouble()).forEach(add);
                }
            }
            DoubleStream.concat(overallCv.stream(), levels.isEmpty() ? cv.stream() : DoubleStream.empty())
                    .mapToObj(share -> PrecisionTarget.overall(variable.name(), variable.numbersOrNaN(), share))
                    .min(Comparator.comparingDouble(PrecisionTarget::cv))
                    .ifPresent(add);
        }
        if (file != null) {
            inFile(file).forEach(add);
        }
        return List.copyOf(targets.values());
    }

    private List<PrecisionTarget> inEach(int level, Column variable, double cv) {
        return PrecisionTarget.inEach(domains.get(level), variable.name(), variable.numbersOrNaN(), cv).stream()
                .map(target -> levels.size() == 1 ? target : target.named(prefix(level) + target.domain()))
                .toList();
    }

    private String prefix(int level) {
        return levels.get(level).column + "=";
    }

    private List<PrecisionTarget> inFile(Table file) {
        return TargetRow.read(file, levels.stream().map(Level::column).toList(), domains).stream()
                .map(row -> {
                    Column variable = table.column(row.variable());
                    return row.set() < 0
                            ? PrecisionTarget.overall(variable.name(), variable.numbersOrNaN(), row.cv())
                            : inEach(row.set(), variable, row.cv()).get(row.domain());
                })
                .toList();
    }
}
