package org.quadrat.sampling.fieldwork;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Spelling;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.sampling.internal.panel.AreaFrame;
import org.quadrat.sampling.internal.panel.Schedule;
import org.quadrat.sampling.selection.ClusterFrame;
import org.quadrat.sampling.selection.ClusterList;

/**
 * Where some other surveys are, and how likely they were to be there.
 *
 * @param probabilities each area's probability of being in any of them
 * @param taken the areas that are
 */
record OtherSurveys(double[] probabilities, Set<String> taken) {
    /** The entry of the description that holds the marks of the samples that a design avoided. */
    static final String AVOIDED = "avoided";

    /** Tells one sample from another. */
    static String markOf(DrawnDesign design) {
        return Integer.toHexString(design.ids().hashCode());
    }

    private static Set<String> avoidedBy(DrawnDesign design) {
        return design.description().get(AVOIDED) instanceof String marks ? Set.of(marks.split(" ", -1)) : Set.of();
    }

    /** A survey that avoided all those before it adds its probability to theirs. One that avoided none is independent of them. */
    static OtherSurveys of(List<FieldSchedule.Avoided> surveys, SamplingFrame frame) {
        if (surveys.isEmpty()) {
            return new OtherSurveys(new double[frame.size()], Set.of());
        }
        List<String> ids = frame.ids(Vectors.indices(frame.size()));
        Set<String> labels = new HashSet<>(ids);
        double[] probabilities = new double[ids.size()];
        Set<String> taken = new HashSet<>();
        Set<String> marks = new HashSet<>();
        Set<String> shunned = new HashSet<>();
        Set<Long> seeds = new HashSet<>();
        for (FieldSchedule.Avoided survey : surveys.stream()
                .sorted(Comparator.comparingInt(each -> avoidedBy(each.design()).size()))
                .toList()) {
            DrawnDesign design = survey.design();
            Set<String> avoided = avoidedBy(design);
            boolean apart = !marks.isEmpty() && avoided.equals(marks);
            if (!apart
                    && (!seeds.add(design.seed())
                            || avoided.stream().anyMatch(mark -> marks.contains(mark) || shunned.contains(mark)))) {
                throw new InputException(
                        "The surveys to avoid share a seed, or only some of them avoided each other, so their joint probabilities are unknown."
                                + " Give surveys that were drawn independently, or each of which avoided all those before it.",
                        "avoid");
            }
            marks.add(markOf(design));
            shunned.addAll(avoided);
            Map<String, Double> own = probabilitiesOf(survey, frame);
            List<String> clusters = Schedule.unitsOf(design.design(), design.ids()).stream()
                    .map(ClusterFrame.Key::label)
                    .distinct()
                    .toList();
            if (design.key().equals(SamplingFrame.ROW) != frame.key().equals(SamplingFrame.ROW)
                    || 2 * clusters.stream().filter(labels::contains).count() < clusters.size()) {
                throw new InputException(
                        "Most clusters of the survey to avoid, such as " + Text.list(clusters)
                                + ", are not among this frame's " + Text.quote(frame.key()) + "."
                                + Spelling.lookalike(clusters.get(0), ids) + " Identify the clusters alike in both.",
                        "avoid");
            }
            taken.addAll(clusters);
            for (int area = 0; area < probabilities.length; area++) {
                double added = own.getOrDefault(ids.get(area), 0.0);
                probabilities[area] = Math.min(1, probabilities[area] + added * (apart ? 1 : 1 - probabilities[area]));
            }
        }
        return new OtherSurveys(probabilities, taken);
    }

    private static Map<String, Double> probabilitiesOf(FieldSchedule.Avoided survey, SamplingFrame frame) {
        Map<String, Double> own = new HashMap<>();
        List<ClusterList> lists =
                survey.design().panel().map(RotatingPanel::lists).orElse(List.of());
        for (ClusterList list : lists) {
            double[] probabilities = list.probabilities();
            for (int c = 0; c < probabilities.length; c++) {
                if (own.put(list.clusters().get(c).label(), probabilities[c]) != null
                        || list.kind() == ClusterList.Kind.FIXED) {
                    throw new InputException(
                            "The panel to avoid repeats its clusters' labels in several strata, or has no record of its frame, so its probabilities are unknown.",
                            "avoid");
                }
            }
        }
        if (lists.isEmpty()) {
            AreaFrame areas = RecoveredFrame.of(
                    survey.design(),
                    Stream.concat(Stream.of(frame), survey.frame().map(SamplingFrame::withoutIdentifiers).stream())
                            .toList(),
                    "avoid",
                    new ArrayList<>());
            IntStream.range(0, areas.ids().size())
                    .forEach(area ->
                            own.put(areas.ids().get(area), areas.design().probabilities()[area]));
        }
        return own;
    }
}
