package org.quadrat.sampling.analysis;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.preparation.Preparation;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.fieldwork.DrawnDesign;
import org.quadrat.sampling.fieldwork.SampleDescription;

/** What turns a round's file into the rows that are analysed: its preparation, its persons and its imputations. Tables and regressions share it. */
final class SurveyFile extends CopyOnChange<SurveyFile> {
    static final SurveyFile AS_IT_IS = new SurveyFile();

    private Preparation preparation = Preparation.none();
    private Optional<Table> persons = Optional.empty();
    private Optional<String> key = Optional.empty();
    private Map<String, String> imputed = Map.of();

    private SurveyFile() {}

    /** The same steps, with any condition that was given before. */
    SurveyFile with(Preparation steps) {
        return changed(copy ->
                copy.preparation = preparation.condition().map(steps::where).orElse(steps));
    }

    SurveyFile where(String condition) {
        Preparation narrowed = preparation.where(condition);
        return changed(copy -> copy.preparation = narrowed);
    }

    SurveyFile withPersons(Table members) {
        return changed(copy -> copy.persons = Optional.of(members));
    }

    SurveyFile withKey(String columns) {
        return changed(copy -> copy.key = Optional.of(columns));
    }

    SurveyFile withImputed(String name, String columns) {
        Map<String, String> all = new LinkedHashMap<>(imputed);
        all.put(name.strip(), columns);
        return changed(copy -> copy.imputed = Collections.unmodifiableMap(all));
    }

    SurveyFile forEarlierRound() {
        if (persons.isPresent()) {
            throw new InputException(
                    "Change cannot be measured on a table of persons, since only one round's are given. Count members in each round's households instead.",
                    "compare");
        }
        return changed(copy -> copy.preparation = preparation.withoutJoins());
    }

    Optional<String> condition() {
        return preparation.condition();
    }

    boolean hasPersons() {
        return persons.isPresent();
    }

    /** The prepared round, once for each imputation. Each is made only when it is asked for. */
    List<Supplier<PreparedRound>> versions(Table returns, SampleDescription design, List<Notice> notices) {
        Map<String, List<String>> columns = new LinkedHashMap<>();
        imputed.forEach((name, patterns) -> columns.put(name, imputations(name, patterns, returns)));
        int[] counts = columns.values().stream().mapToInt(List::size).distinct().toArray();
        if (counts.length > 1) {
            throw new InputException(
                    "Each imputed variable needs as many columns, but "
                            + columns.entrySet().stream()
                                    .map(each -> each.getKey() + " has "
                                            + each.getValue().size())
                                    .collect(Collectors.joining(" and "))
                            + ".",
                    "imputed");
        }
        columns.forEach((name, own) -> notices.add(Notice.approximation(Text.quote(name) + " takes each of "
                + Text.list(own) + " in turn, and the results are combined by Rubin's rules.")));
        return IntStream.range(0, counts.length == 0 ? 1 : counts[0])
                .<Supplier<PreparedRound>>mapToObj(m -> () -> {
                    Preparation own = preparation;
                    for (Map.Entry<String, List<String>> variable : columns.entrySet()) {
                        own = own.derivingFirst("`" + variable.getKey() + "` = `"
                                + variable.getValue().get(m) + "`");
                    }
                    return persons.isPresent()
                            ? PreparedRound.ofPersons(returns, persons.get(), keyOf(design), own, notices)
                            : PreparedRound.of(returns, own, notices);
                })
                .toList();
    }

    private List<String> imputations(String name, String patterns, Table returns) {
        List<String> found = Stream.of(
                        List.of(returns), preparation.joined(), persons.stream().toList())
                .flatMap(List::stream)
                .flatMap(table -> Columns.matching(table, patterns).stream())
                .map(Column::name)
                .distinct()
                .toList();
        if (found.size() < 2) {
            throw new InputException(
                    Text.quote(patterns) + " matches " + Text.count(found.size(), "column") + " of " + returns.source()
                            + ", but the imputations of " + Text.quote(name) + " must be at least two. "
                            + returns.describeColumns(),
                    "imputed");
        }
        return found;
    }

    private String keyOf(SampleDescription design) {
        return key.orElse(
                design instanceof DrawnDesign drawn && !drawn.key().startsWith(DrawnDesign.ROW_NUMBER)
                        ? drawn.key()
                        : "id");
    }
}
