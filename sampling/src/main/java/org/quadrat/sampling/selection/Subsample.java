package org.quadrat.sampling.selection;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.sampling.estimation.Stage;
import org.quadrat.sampling.estimation.SurveyDesign;

/**
 * Collects the households that were selected within the clusters of a first stage, and makes their design.
 *
 * <p>A vacancy is a selection that met no household: a demolished dwelling, or a cluster that has none. It has no row in
 * the sample, but counts as a zero in the variance. Vacancies follow the households among the design's sampled rows.
 */
@Internal
public final class Subsample {
    private record Selected(int cluster, double probability) {}

    private final Map<Integer, Selected> households = new TreeMap<>();
    private final List<Selected> vacancies = new ArrayList<>();

    /**
     * Adds a household.
     *
     * @param unit its row in the frame
     * @param cluster its cluster's row in the first stage
     * @param probability its inclusion probability, given that the cluster was selected
     */
    public void add(int unit, int cluster, double probability) {
        households.put(unit, new Selected(cluster, probability));
    }

    public void addVacancy(int cluster, double probability) {
        vacancies.add(new Selected(cluster, probability));
    }

    /** The sample, given the first stage and the label of each of its rows. Each must have a household or a vacancy. */
    public Sample finish(SurveyDesign first, List<String> labels, List<Notice> notices) {
        if (households.isEmpty()) {
            throw new InputException(
                    "None of the chosen clusters has a selected household. Check that the file lists their households.");
        }
        List<Selected> rows =
                Stream.concat(households.values().stream(), vacancies.stream()).toList();
        int[] clusters = rows.stream().mapToInt(Selected::cluster).toArray();
        double[] within = rows.stream().mapToDouble(Selected::probability).toArray();
        double[] ofCluster = first.stages().get(0).probabilities().orElseThrow();
        double[] probabilities = Vectors.of(within.length, row -> ofCluster[clusters[row]] * within[row]);
        SurveyDesign design = first.subsampled(
                clusters,
                Groups.of(clusters.length, row -> labels.get(clusters[row])),
                Stage.ofUnits(within.length)
                        .within(Groups.single(within.length))
                        .withProbabilities(within));
        if (Arrays.equals(first.weights(), Vectors.of(ofCluster.length, c -> 1 / ofCluster[c]))) {
            // An uncalibrated weight is one over the stated probability, to the last digit.
            design = SurveyDesign.of(Vectors.of(within.length, row -> 1 / probabilities[row]), design.stages())
                    .with(design.varianceForm());
        }
        return new Sample(
                households.keySet().stream().mapToInt(Integer::intValue).toArray(),
                Arrays.copyOf(probabilities, households.size()),
                vacancies.isEmpty() ? design : design.withEligible(Vectors.indices(households.size())),
                notices);
    }
}
