package org.quadrat.sampling.fieldwork;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Columns;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.LonelyPolicy;
import org.quadrat.sampling.estimation.Stage;
import org.quadrat.sampling.estimation.SurveyDesign;

/** The design of a sample that carries it in its own columns, as a public microdata file does. */
public final class DesignColumns extends CopyOnChange<DesignColumns> implements SampleDescription {
    private final String weight;
    private @Nullable String strata;
    private List<String> clusters = List.of();
    private List<String> populationSizes = List.of();

    private DesignColumns(String weight) {
        this.weight = weight;
    }

    /** With nothing more, each row counts as drawn by itself, with replacement. */
    public static DesignColumns weightedBy(String column) {
        return new DesignColumns(column);
    }

    /** Names the strata of the first stage. */
    public DesignColumns withStrata(String column) {
        return changed(copy -> copy.strata = column);
    }

    /** Names the unit of each stage, from the first. */
    public DesignColumns withClusters(List<String> columns) {
        return changed(copy -> copy.clusters = List.copyOf(columns));
    }

    /** For each stage, names the count of units that were drawn from. A stage without one counts as with replacement. */
    public DesignColumns withPopulationSizes(List<String> columns) {
        return changed(copy -> copy.populationSizes = List.copyOf(columns));
    }

    @Override
    public ReturnedSample match(
            Table returns, IntPredicate responded, Optional<ResponseClasses> classes, LonelyPolicy lonely) {
        SurveyDesign design = designOf(returns).with(lonely);
        List<Notice> notices = !populationSizes.isEmpty() && populationSizes.size() < clusters.size()
                ? List.of(Notice.approximation("Stages without a population size are taken as drawn with replacement."))
                : List.of();
        if (classes.isEmpty()) {
            return new ReturnedSample(returns, design, OptionalInt.empty(), notices);
        }
        int[] respondents =
                IntStream.range(0, returns.rowCount()).filter(responded).toArray();
        return new ReturnedSample(
                returns.select(respondents),
                design.withRespondents(respondents, classes.get().of(design, () -> returns)),
                OptionalInt.empty(),
                notices);
    }

    /** The design of all the table's rows. */
    public SurveyDesign designOf(Table table) {
        if (populationSizes.size() > clusters.size() + 1) {
            throw new InputException("--population-size names " + populationSizes.size()
                    + " columns, but there are not so many stages. Name each stage's unit with --cluster.");
        }
        List<Stage> stages = new ArrayList<>();
        for (int s = 0; s < Math.max(Math.max(1, clusters.size()), populationSizes.size()); s++) {
            Stage stage = s < clusters.size()
                    ? Stage.ofClusters(Columns.labels(table, clusters.get(s)))
                    : Stage.ofUnits(table.rowCount());
            stage = s == 0 && strata != null ? stage.within(Columns.labels(table, strata)) : stage;
            stages.add(
                    s < populationSizes.size()
                            ? stage.withPopulationSizes(table.column(populationSizes.get(s))
                                    .numbers(
                                            size -> size >= 1,
                                            "a count of 1 or more (a sampling fraction will not do)"))
                            : stage);
        }
        return SurveyDesign.of(table.column(weight).numbers(w -> w > 0, "a weight above 0"), stages);
    }
}
