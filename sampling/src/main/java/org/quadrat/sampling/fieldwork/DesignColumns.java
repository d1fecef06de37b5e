package org.quadrat.sampling.fieldwork;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Release;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.LonelyPolicy;
import org.quadrat.sampling.estimation.Stage;
import org.quadrat.sampling.estimation.SurveyDesign;
import org.quadrat.sampling.internal.returns.SampledUnits;

/** The design of a sample that carries it in its own columns, as a public microdata file does. */
public final class DesignColumns extends CopyOnChange<DesignColumns> implements SampleDescription {
    private final String weight;
    private @Nullable String strata;
    private List<String> clusters = List.of();
    private List<String> populationSizes = List.of();
    private List<String> probabilities = List.of();

    private DesignColumns(String weight) {
        this.weight = weight;
    }

    /** With nothing more, each row counts as drawn by itself, with replacement. */
    public static DesignColumns weightedBy(String column) {
        return new DesignColumns(column);
    }

    /** A design whose weights are one over the product of each stage's inclusion probability. See {@link #withProbabilities}. */
    public static DesignColumns drawnWith(List<String> probabilityColumns) {
        Require.atLeast(1, probabilityColumns.size(), "The number of columns of probabilities");
        return new DesignColumns("").withProbabilities(probabilityColumns);
    }

    /**
     * For each stage, names the probability that the row's unit was drawn, given the stages before. Those stages count as drawn
     * without replacement, with Brewer's approximation where the probabilities differ.
     */
    public DesignColumns withProbabilities(List<String> columns) {
        return changed(copy -> copy.probabilities = List.copyOf(columns));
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
    @SuppressWarnings("deprecation")
    public ReturnedSample match(
            Table returns, IntPredicate responded, Optional<ResponseClasses> classes, LonelyPolicy lonely) {
        return ReturnedSample.of(
                unitsIn(returns, responded, row -> false), responded, classes, lonely, Release.CURRENT);
    }

    @Internal
    @Override
    public SampledUnits unitsIn(Table returns, IntPredicate responded, IntPredicate ineligible) {
        List<Notice> notices = new ArrayList<>();
        double[] weights = weightsIn(returns);
        int[] counted = Vectors.where(weights.length, row -> weights[row] != 0);
        if (counted.length == 0) {
            throw new InputException(
                    returns.source() + ": no weight in " + Text.quote(weight)
                            + " is above 0. Name the column of weights.",
                    "weight");
        }
        // A row of weight 0 leaves as an ineligible one does, so the weight that it is given here is never used.
        SurveyDesign all = designOf(returns, Vectors.of(weights.length, row -> weights[row] > 0 ? weights[row] : 1));
        if (Vectors.min(weights) < 0) {
            notices.add(negative(returns.column(weight), weights));
            all = all.withSignedWeights(Vectors.of(weights.length, row -> weights[row] != 0 ? weights[row] : 1));
        }
        boolean whole = counted.length == weights.length;
        SurveyDesign design = whole ? all : all.withEligible(counted);
        if (!populationSizes.isEmpty() && populationSizes.size() < clusters.size()) {
            notices.add(Notice.approximation("Stages without a population size are taken as drawn with replacement."));
        }
        if (!whole) {
            notices.add(Notice.warning("The weight " + Text.quote(weight) + " is 0 in "
                    + Text.count(weights.length - (long) counted.length, "row")
                    + ". Those add nothing to any estimate, though their clusters still count in the variance."));
        }
        return new SampledUnits(returns, design, counted, List.of(), 0, notices);
    }

    private double[] weightsIn(Table table) {
        return weight.isEmpty()
                ? probabilities.stream()
                        .map(name -> probabilitiesIn(table, name))
                        .reduce((outer, inner) -> Vectors.of(outer.length, row -> outer[row] * inner[row]))
                        .map(product -> Vectors.of(product.length, row -> 1 / product[row]))
                        .orElseThrow()
                : table.numbers(weight);
    }

    private static double[] probabilitiesIn(Table table, String name) {
        return table.column(name).numbers(p -> p > 0 && p <= 1, "a probability above 0 and at most 1");
    }

    /** Calibration leaves a few negative weights, which are not round. A code for no answer is. */
    private static Notice negative(Column column, double[] weights) {
        double[] below = Arrays.stream(weights).filter(w -> w < 0).toArray();
        boolean areCodes = Arrays.stream(below).allMatch(w -> w == Math.rint(w))
                && Arrays.stream(below).distinct().count() <= 3;
        column.refuseAny(
                row -> weights[row] < 0 && (areCodes || -Vectors.sum(below) > Vectors.sum(weights)),
                "is not a weight of 0 or more. If it stands for no weight, make it 0");
        return Notice.warning(
                "The weight " + Text.quote(column.name()) + " is negative in " + Text.count(below.length, "row")
                        + ", as linear calibration can leave it. A small domain's figure may then lie outside its values.");
    }

    /** The name of the column of weights; empty if they come from probabilities. */
    @Internal
    public String weight() {
        return weight;
    }

    /** The design of all the table's rows. */
    public SurveyDesign designOf(Table table) {
        return designOf(
                table,
                weight.isEmpty() ? weightsIn(table) : table.column(weight).numbers(w -> w > 0, "a weight above 0"));
    }

    private SurveyDesign designOf(Table table, double[] weights) {
        if (!probabilities.isEmpty() && !populationSizes.isEmpty()) {
            throw new InputException(
                    "Give each stage's probabilities or its population sizes, not both.", "probability");
        }
        int described = Math.max(populationSizes.size(), probabilities.size());
        if (weight.isEmpty() && described < clusters.size()) {
            throw new InputException(
                    "Weights cannot be made without a probability for each of the " + clusters.size()
                            + " stages. Name them all, or the weights.",
                    "probability");
        }
        if (described > clusters.size() + 1) {
            throw new InputException(
                    "There are " + described
                            + " columns of population sizes or probabilities, but not so many stages. Name each stage's unit.",
                    "cluster");
        }
        List<Stage> stages = new ArrayList<>();
        for (int s = 0; s < Math.max(Math.max(1, clusters.size()), described); s++) {
            Stage stage = s < clusters.size()
                    ? Stage.ofClusters(Columns.labels(table, clusters.get(s)))
                    : Stage.ofUnits(table.rowCount());
            stage = s == 0 && strata != null ? stage.within(Columns.labels(table, strata)) : stage;
            stage = s < probabilities.size()
                    ? stage.withProbabilities(probabilitiesIn(table, probabilities.get(s)))
                    : stage;
            stages.add(
                    s < populationSizes.size()
                            ? stage.withPopulationSizes(table.column(populationSizes.get(s))
                                    .numbers(
                                            size -> size >= 1,
                                            "a count of 1 or more (a sampling fraction will not do)"))
                            : stage);
        }
        return SurveyDesign.of(weights, stages);
    }
}
