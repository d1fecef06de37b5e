package org.quadrat.design.evaluation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.simulation.RentModel;
import org.quadrat.design.study.Protocol;
import org.quadrat.design.study.Scenario;
import org.quadrat.design.study.Scenarios;
import org.quadrat.design.study.Study;
import org.quadrat.design.study.StudyResult;
import org.quadrat.sampling.allocation.Allocation;
import org.quadrat.sampling.allocation.Strata;
import org.quadrat.sampling.allocation.Stratum;
import org.quadrat.sampling.selection.Scheme;
import org.quadrat.sampling.selection.Selection;

class OwnDesignTest {
    private static final double[] TRUTH = Vectors.of(300, i -> 10 + i / 50.0 + Math.sin(i));
    private static final RandomStreams RANDOM = RandomStreams.of(1);
    private static final Allocation THIRDS = Allocation.of(
            Strata.of(Groups.of(300, i -> List.of("c", "a", "b").get(i / 100)), TRUTH), new int[] {5, 10, 15});
    private static final Scheme SCHEME = Selection.simpleRandom().scheme(THIRDS);
    private static final PreparedDesign SRS = Setting.of(300, 30, 1)
            .prepare(List.of(DesignKind.SRS), RANDOM, Execution.standard())
            .get(0);

    private static Evaluation evaluate(String baseline, PreparedDesign... designs) {
        return Evaluation.of(List.of(designs), baseline, TRUTH, 2000, RANDOM, Execution.standard());
    }

    @Test
    @Tag("simulation")
    void ownStrataAreScoredExactlyAndAnOwnSchemeBySimulation() {
        Evaluation evaluation =
                evaluate("srs", SRS, PreparedDesign.of("Thirds", THIRDS), PreparedDesign.of("drawn", 300, 30, SCHEME));
        assertThat(evaluation.toTable().column("design").identifiers()).containsExactly("srs", "Thirds", "drawn");
        assertThat(evaluation.scores()).extracting(Score::exact).containsExactly(true, true, false);
        double variance = Vectors.square(THIRDS.standardError());
        assertThat(evaluation.scores().get(1).mse()).isCloseTo(variance, withinPercentage(1e-9));
        Score drawn = evaluation.scores().get(2);
        assertThat(drawn.mse()).isCloseTo(variance, within(4 * drawn.simulatedMseStandardError()));
        assertThat(evaluation.scores().get(0))
                .isEqualTo(evaluate("srs", SRS).scores().get(0));
        assertThat(evaluation.scores().get(0).design()).isEqualTo(DesignKind.SRS);
        assertThat(evaluate("Thirds", SRS, PreparedDesign.of("Thirds", THIRDS))
                        .scores()
                        .get(0)
                        .relativeEfficiency())
                .isCloseTo(1 / evaluation.scores().get(1).relativeEfficiency(), withinPercentage(1e-9));
    }

    @Test
    void aStudyListsOwnDesignsAfterItsProtocolsAndLeavesThoseAlone() {
        Scenario small = new Scenario(10, RentModel.PUBLISHED_FIELD, 12, OptionalDouble.empty());
        Scenarios scenarios = new Scenarios(List.of(small), List.of(small), "rook", List.of());
        Study study = Study.of(Protocol.PUBLISHED.withDesigns(DesignKind.PIVOTAL), 3);
        StudyResult result = study.withDesign((setting, random) -> PreparedDesign.of(
                        "one stratum",
                        Allocation.neyman(
                                Strata.of(
                                        Groups.single(setting.frameSize()),
                                        setting.distance().orElseThrow().map().means()),
                                setting.n())))
                .run(scenarios, RANDOM);
        assertThat(result.labels()).containsExactly("pivotal", "one stratum");
        assertThat(result.toTable().column("design").groups().rowLabels())
                .hasSize(8)
                .endsWith("pivotal", "one stratum", "one stratum");
        Study.Outcome outcome = result.outcomes().get(0);
        assertThat(outcome.of("one stratum", "rent").value()).isCloseTo(1, within(1e-12));
        assertThat(outcome.efficiencies().subList(0, 2))
                .isEqualTo(study.run(scenarios, RANDOM).outcomes().get(0).efficiencies());
        assertThatThrownBy(() -> outcome.of(DesignKind.HEIS, "rent"))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("'pivotal', 'one stratum'");
    }

    @Test
    void designsThatCannotBeComparedAreRefused() {
        PreparedDesign own = PreparedDesign.of("own", THIRDS);
        Map.<String, ThrowingCallable>of(
                        "needs a label", () -> PreparedDesign.of(" ", THIRDS),
                        "belongs to a built-in design", () -> PreparedDesign.of("ospats-2015", THIRDS),
                        "only summaries",
                                () -> PreparedDesign.of(
                                        "own", Allocation.neyman(Strata.of(List.of(Stratum.of("a", 9, 1))), 3)),
                        "The sample size must be", () -> PreparedDesign.of("own", 300, 300, SCHEME),
                        "Two designs have the label 'own'", () -> evaluate("own", own, own),
                        "numbered from 0 to 99",
                                () -> PreparedDesign.of("own", 100, 30, SCHEME)
                                        .scheme()
                                        .draw(RANDOM),
                        "takes 30 of 300 units", () -> Setting.of(300, 20, 1).prepare((setting, random) -> own, RANDOM),
                        "Identify it by label()", own::design)
                .forEach((message, call) -> assertThatThrownBy(call)
                        .isInstanceOf(InputException.class)
                        .hasMessageContaining(message));
    }
}
