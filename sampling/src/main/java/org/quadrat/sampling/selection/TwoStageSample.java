package org.quadrat.sampling.selection;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.sampling.estimation.Stage;
import org.quadrat.sampling.estimation.SurveyDesign;

/** Collects the units that were chosen within chosen clusters, and makes their design. */
final class TwoStageSample {
    private record Chosen(double clusterProbability, String part, double probabilityWithin) {}

    private final ClusterFrame frame;
    private final Map<Integer, Chosen> chosen = new TreeMap<>();

    TwoStageSample(ClusterFrame frame) {
        this.frame = frame;
    }

    /**
     * Adds a selected unit.
     *
     * @param unit its row in the frame
     * @param clusterProbability its cluster's inclusion probability
     * @param part its stratum within the cluster
     * @param probabilityWithin its inclusion probability, given that the cluster was selected
     */
    void add(int unit, double clusterProbability, String part, double probabilityWithin) {
        chosen.put(unit, new Chosen(clusterProbability, part, probabilityWithin));
    }

    Sample finish(List<Notice> notices) {
        int[] units = chosen.keySet().stream().mapToInt(Integer::intValue).toArray();
        double[] first =
                chosen.values().stream().mapToDouble(Chosen::clusterProbability).toArray();
        double[] second =
                chosen.values().stream().mapToDouble(Chosen::probabilityWithin).toArray();
        double[] probabilities = Vectors.of(units.length, i -> first[i] * second[i]);
        List<Stage> stages = List.of(
                Stage.ofClusters(frame.clusterLabels().select(units))
                        .within(frame.strata().select(units))
                        .withProbabilities(first),
                Stage.ofUnits(units.length)
                        .within(Groups.of(
                                chosen.values().stream().map(Chosen::part).toList()))
                        .withProbabilities(second));
        return new Sample(
                units,
                probabilities,
                SurveyDesign.of(Vectors.of(units.length, i -> 1 / probabilities[i]), stages),
                notices);
    }
}
