package org.quadrat.sampling.selection;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.sampling.estimation.Auxiliaries;
import org.quadrat.sampling.estimation.Stage;
import org.quadrat.sampling.estimation.SurveyDesign;
import org.quadrat.sampling.internal.calibration.KnownTotals;

/**
 * Collects the units that were selected within the clusters of a first stage, and makes their design.
 *
 * <p>A vacancy is a selection that met no household: a demolished dwelling, or a cluster that has none. It has no row in the sample,
 * but counts as a zero in the variance. Vacancies follow the units among the design's sampled rows.
 */
@Internal
public final class Subsample {
    /**
     * One selection within a cluster.
     *
     * @param cluster its cluster's row in the first stage
     * @param probability its inclusion probability, given that the cluster was selected
     * @param stratum its stratum within the cluster; empty if the stage has none
     * @param order the value by which the cluster's list was sorted; NaN if it was not
     */
    public record Selected(int cluster, double probability, String stratum, double order) {
        /** From a cluster that is one stratum, at random. */
        public static Selected atRandom(int cluster, double probability) {
            return new Selected(cluster, probability, "all", Double.NaN);
        }
    }

    private final Map<Integer, Selected> units = new TreeMap<>();
    private final List<Selected> vacancies = new ArrayList<>();
    private Optional<Function<int[], KnownTotals>> further = Optional.empty();
    private double[] segments = new double[0];

    /** Says that one segment of each cluster was listed, with these probabilities. The units' own are then those within the segment. */
    public void withinSegments(double[] shares) {
        segments = shares.clone();
    }

    /** Has the weights also reproduce the totals that this gives for the sample's rows in the frame, where a vacancy's is −1. */
    public void calibrateTo(Function<int[], KnownTotals> totals) {
        further = Optional.of(totals);
    }

    /** Adds the unit with this row in the frame. */
    public void add(int unit, Selected how) {
        units.put(unit, how);
    }

    public void addVacancy(Selected how) {
        vacancies.add(how);
    }

    /** The sample, given the earlier stages and the label of each of their rows. Each must have a unit or a vacancy. */
    public Sample finish(SurveyDesign drawn, List<String> drawnLabels, List<Notice> notices) {
        if (units.isEmpty()) {
            throw new InputException(
                    "None of the chosen clusters has a selected household. Check that the file lists their households.");
        }
        // The earlier stages' own vacancies stay zeros.
        SurveyDesign outer = drawn.unadjusted();
        Selected like = units.values().iterator().next();
        List<String> labels = new ArrayList<>(drawnLabels);
        for (int row = drawn.size(); row < outer.size(); row++) {
            labels.add("vacancy " + row);
            vacancies.add(new Selected(row, 1, like.stratum, like.order));
        }
        SurveyDesign first = Arrays.stream(segments).allMatch(share -> share == 1)
                ? outer
                : outer.subsampled(
                        Vectors.indices(outer.size()),
                        Groups.of(labels),
                        Stage.ofUnits(outer.size())
                                .withProbabilities(
                                        Vectors.of(outer.size(), c -> c < segments.length ? segments[c] : 1)));
        List<Selected> rows =
                Stream.concat(units.values().stream(), vacancies.stream()).toList();
        int[] clusters = rows.stream().mapToInt(Selected::cluster).toArray();
        double[] within = rows.stream().mapToDouble(Selected::probability).toArray();
        double[] ofCluster = first.inclusionProbabilities();
        double[] probabilities = Vectors.of(within.length, row -> ofCluster[clusters[row]] * within[row]);
        Stage stage = Stage.ofUnits(within.length).withProbabilities(within);
        stage = rows.get(0).stratum.isEmpty()
                ? stage
                : stage.within(Groups.of(within.length, row -> rows.get(row).stratum));
        stage = Double.isNaN(rows.get(0).order)
                ? stage
                : stage.inOrder(rows.stream().mapToDouble(Selected::order).toArray());
        SurveyDesign design =
                first.subsampled(clusters, Groups.of(clusters.length, row -> labels.get(clusters[row])), stage);
        if (Arrays.equals(first.weights(), Vectors.of(ofCluster.length, c -> 1 / ofCluster[c]))) {
            // An uncalibrated weight is one over the stated probability, to the last digit.
            design = SurveyDesign.of(Vectors.of(within.length, row -> 1 / probabilities[row]), design.stages())
                    .with(design.varianceForm());
        }
        int[] chosen = units.keySet().stream().mapToInt(Integer::intValue).toArray();
        List<Notice> all = new ArrayList<>(notices);
        if (further.isPresent()) {
            KnownTotals own = design.varianceForm()
                    .auxiliaries()
                    .map(Auxiliaries::known)
                    .orElse(KnownTotals.none(rows.size()))
                    .totalledBy(design.weights());
            design = Sample.calibrated(
                    design,
                    own.and(further.get()
                            .apply(IntStream.range(0, rows.size())
                                    .map(row -> row < chosen.length ? chosen[row] : -1)
                                    .toArray())),
                    all);
        }
        return new Sample(
                chosen,
                Arrays.copyOf(probabilities, units.size()),
                vacancies.isEmpty() ? design : design.withEligible(Vectors.indices(units.size())),
                all);
    }
}
