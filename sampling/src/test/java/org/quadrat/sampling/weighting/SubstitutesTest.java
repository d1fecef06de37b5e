package org.quadrat.sampling.weighting;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.quadrat.core.InputException;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.analysis.Measure;
import org.quadrat.sampling.analysis.SurveyEstimator;
import org.quadrat.sampling.estimation.Calibration;
import org.quadrat.sampling.estimation.Stage;
import org.quadrat.sampling.estimation.SurveyDesign;
import org.quadrat.sampling.fieldwork.ClusterLayout;
import org.quadrat.sampling.fieldwork.DesignColumns;
import org.quadrat.sampling.fieldwork.DrawnDesign;
import org.quadrat.sampling.fieldwork.NextRound;
import org.quadrat.sampling.fieldwork.SampleDrawer;
import org.quadrat.sampling.fieldwork.SamplingFrame;
import org.quadrat.sampling.selection.SelectionMethod;

/** Weights, estimates and the next round must all count the same substitutes, however the returns are sorted. */
class SubstitutesTest {
    private static final Table FRAME = Table.ofRows("frame", 600)
            .with("id", IntStream.range(0, 600).mapToObj(k -> "H" + k).toList())
            .with("block", IntStream.range(0, 600).map(k -> k / 30).toArray());

    private static Table returns(List<String> ids, Set<String> refusers) {
        return Table.ofRows("returns", ids.size())
                .with("id", ids)
                .with(
                        "status",
                        ids.stream()
                                .map(id -> refusers.contains(id) ? "nonrespondent" : "respondent")
                                .toList())
                .with(
                        "y",
                        ids.stream()
                                .map(id -> refusers.contains(id) ? "" : id.substring(1))
                                .toList());
    }

    private static Set<String> weighted(Table returns, DrawnDesign design) {
        return Set.copyOf(Weighter.standard()
                .withStatus("status", Map.of())
                .weigh(returns, design)
                .design()
                .ids());
    }

    @Property(tries = 40, seed = "1")
    void theOrderOfTheReturnsChangesNothing(@ForAll long seed) {
        Random random = new Random(seed);
        DrawnDesign design = SampleDrawer.ofSize(30)
                .with(SelectionMethod.HEIS)
                .with(ClusterLayout.inColumn("block"))
                .draw(SamplingFrame.of(FRAME), seed)
                .design();
        List<String> ids = new ArrayList<>(design.ids());
        design.substitutes().keySet().stream()
                .filter(id -> random.nextInt(4) == 0)
                .forEach(ids::add);
        Set<String> refusers = ids.stream().filter(id -> random.nextInt(5) == 0).collect(Collectors.toSet());
        Set<String> counted = weighted(returns(ids, refusers), design);
        Collections.shuffle(ids, random);
        Table shuffled = returns(ids, refusers);

        assertThat(weighted(shuffled, design)).isEqualTo(counted);
        assertThat(SurveyEstimator.of(Measure.mean("y"))
                        .estimate(shuffled, design)
                        .sample()
                        .rows()
                        .column("id")
                        .identifiers())
                .containsExactlyInAnyOrderElementsOf(counted);
        List<String> next = NextRound.after(design)
                .withOutcomes(shuffled, "status")
                .draw(SamplingFrame.of(FRAME))
                .design()
                .ids();
        List<String> leftOut = ids.stream()
                .filter(id -> design.substitutes().containsKey(id) && !refusers.contains(id) && !counted.contains(id))
                .toList();
        // A substitute of the group that leaves may come back as a member of the group that joins.
        List<String> plain =
                SampleDrawer.nextRound(design, SamplingFrame.of(FRAME)).design().ids();
        assertThat(leftOut).noneMatch(id -> next.contains(id) && !plain.contains(id));
    }

    @Test
    void theFirstSubstituteOfTheHouseholdsOwnGroupCounts() {
        Map<String, List<String>> substitutes = new LinkedHashMap<>();
        substitutes.put("other", List.of("a", "b"));
        substitutes.put("first", List.of("b", "a"));
        substitutes.put("second", List.of("b", "a"));
        DrawnDesign design = DrawnDesign.of(
                        "id", List.of("a", "b"), SurveyDesign.of(new double[] {5, 5}, List.of(Stage.ofUnits(2))))
                .withSubstitutes(substitutes);
        assertThat(weighted(returns(List.of("second", "other", "first", "b", "a"), Set.of("b")), design))
                .containsExactlyInAnyOrder("a", "first");
        assertThat(weighted(returns(List.of("second", "other", "b", "a"), Set.of("b")), design))
                .containsExactlyInAnyOrder("a", "second");
    }

    @Test
    void anEstimateWillNotTakeTotalsOfPersonsForHouseholds() {
        Table sample = Table.ofRows("sample", 4)
                .with("w", new int[] {5, 5, 5, 5})
                .with("sex", List.of("f", "m", "f", "m"))
                .with("y", new int[] {1, 2, 3, 4});
        Table totals = Table.ofRows("totals", 2)
                .with("variable", List.of("sex", "sex"))
                .with("level", List.of("f", "m"))
                .with("total", new int[] {30, 28})
                .with("unit", List.of("person", "person"));
        assertThatThrownBy(() -> SurveyEstimator.of(Measure.mean("y"))
                        .calibratedTo(totals, Calibration.linear())
                        .estimate(sample, DesignColumns.weightedBy("w")))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("person");
    }
}
