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
    private record Chosen(double clusterChance, String part, double chanceWithin) {}

    private final ClusterFrame frame;
    private final Map<Integer, Chosen> chosen = new TreeMap<>();

    TwoStageSample(ClusterFrame frame) {
        this.frame = frame;
    }

    /** The part is the unit's stratum within its cluster. */
    void add(int unit, double clusterChance, String part, double chanceWithin) {
        chosen.put(unit, new Chosen(clusterChance, part, chanceWithin));
    }

    Sample finish(List<Notice> notices) {
        int[] units = chosen.keySet().stream().mapToInt(Integer::intValue).toArray();
        double[] first =
                chosen.values().stream().mapToDouble(Chosen::clusterChance).toArray();
        double[] second =
                chosen.values().stream().mapToDouble(Chosen::chanceWithin).toArray();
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
