package org.quadrat.sampling.fieldwork;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.selection.ClusterFrame;
import org.quadrat.sampling.selection.ClusterSelection;
import org.quadrat.sampling.selection.Panel;
import org.quadrat.sampling.selection.Rotation;
import org.quadrat.sampling.selection.SelectionMethod;

class NextRoundTest {
    private static final Town TOWN = Town.of(12, 45);
    private static final SamplingFrame FRAME = TOWN.frame();

    private static Map<String, Integer> groupsOf(Table rows) {
        int[] groups = rows.column("rotation_group").counts(1);
        return IntStream.range(0, groups.length)
                .boxed()
                .collect(Collectors.toMap(rows.column("id")::label, row -> groups[row]));
    }

    /** Blocks of 1 to 40 households, so that rings are taken whole, come round, and lack room for substitutes. */
    @ParameterizedTest
    @CsvSource({"SIZE, 3, 6, 2, false", "EQUAL, 3, 6, 2, true", "SIZE, 4, 4, 3, true", "EQUAL, 1, 3, 1, false"})
    @SuppressWarnings("deprecation")
    void anUnchangedFrameGivesTheRoundsOfThePlainPanel(
            ClusterSelection selection, int groups, int size, int take, boolean released) {
        int[] blocks = IntStream.rangeClosed(1, 40)
                .flatMap(block -> IntStream.range(0, block).map(k -> block))
                .toArray();
        SamplingFrame frame = SamplingFrame.of(Table.ofRows("frame", blocks.length)
                .with(
                        "id",
                        IntStream.range(0, blocks.length).mapToObj(k -> "H" + k).toList())
                .with("block", blocks));
        Rotation rotation = new Rotation(groups, size, take);
        ClusterFrame clusters =
                ClusterFrame.of(Groups.single(blocks.length), frame.table().groups("block"));
        Panel panel = rotation.panels(clusters, selection, Map.of("all", 30)).apply(RandomStreams.of(3));
        DrawnSample drawn = SampleDrawer.ofSize(30 * groups * take)
                .with(SelectionMethod.HEIS)
                .with(ClusterLayout.inColumn("block").with(selection).with(rotation))
                .draw(frame, 3);
        for (int round = 1; round <= 12; round++, panel = panel.next()) {
            Panel.Round plain = panel.draw(clusters, frame::idOf);
            assertThat(drawn.sample().units()).isEqualTo(plain.sample().units());
            assertThat(drawn.sample().design().weights())
                    .isEqualTo(plain.sample().design().weights());
            assertThat(drawn.toTable().column("rotation_group").counts(1))
                    .isEqualTo(
                            plain.groups().stream().mapToInt(Integer::intValue).toArray());
            Table spare = drawn.substitutes().orElseThrow();
            assertThat(spare.column("id").identifiers())
                    .isEqualTo(plain.substitutes().stream()
                            .map(each -> frame.idOf(each.unit()))
                            .toList());
            assertThat(spare.column("rotation_group").counts(1))
                    .isEqualTo(plain.substitutes().stream()
                            .mapToInt(Panel.Substitute::group)
                            .toArray());
            assertThat(drawn.design().panel().orElseThrow().isUnchanged()).isTrue();
            drawn = SampleDrawer.nextRound(released ? Town.asReleased(drawn.design()) : drawn.design(), frame);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void birthsAndDeathsMoveNobodyElse(boolean released) {
        DrawnSample drawn = Town.heis(48, ClusterSelection.SIZE).draw(FRAME, 1);
        Map<String, Integer> seen = new HashMap<>(groupsOf(drawn.toTable()));
        for (Town town : TOWN.years(10, 0).subList(1, 10)) {
            DrawnDesign last = released && town.year() == 2 ? Town.asReleased(drawn.design()) : drawn.design();
            drawn = SampleDrawer.nextRound(last, town.frame());
            Map<String, Integer> now = groupsOf(drawn.toTable());
            now.forEach((id, group) -> {
                assertThat(group).isBetween(town.year(), town.year() + 2);
                assertThat(seen.computeIfAbsent(id, first -> group)).isEqualTo(group);
            });
            assertThat(now.keySet())
                    .containsAll(town.homes().stream()
                            .map(Town.Home::id)
                            .filter(id -> seen.getOrDefault(id, 0) >= town.year())
                            .toList())
                    .doesNotContainAnyElementsOf(drawn.design().substitutes().keySet());
        }
        assertThat(seen.keySet()).anyMatch(id -> id.startsWith("N"));
    }

    @Test
    void aSubstituteThatRespondedStaysUntilItsGroupLeaves() {
        DrawnSample first = Town.heis(24, ClusterSelection.SIZE).draw(FRAME, 1);
        Map<String, Integer> spare = groupsOf(first.substitutes().orElseThrow());
        String substitute = spare.keySet().stream()
                .filter(id -> spare.get(id) == 3)
                .sorted()
                .findFirst()
                .orElseThrow();
        String refuser = first.design().substitutes().get(substitute).get(0);
        List<String> ids = Stream.concat(first.design().ids().stream(), Stream.of(substitute))
                .toList();
        Function<String, DrawnSample> after = status -> NextRound.after(first.design())
                .withOutcomes(
                        Table.ofRows("outcomes", ids.size())
                                .with("id", ids)
                                .with(
                                        "status",
                                        ids.stream()
                                                .map(id -> id.equals(refuser) ? status : "Respondent")
                                                .toList()),
                        "status")
                .draw(FRAME);

        DrawnSample second = after.apply("nonrespondent");
        assertThat(groupsOf(second.toTable()))
                .hasSize(24)
                .containsEntry(substitute, 3)
                .doesNotContainKey(refuser);
        assertThat(second.design().substitutes()).doesNotContainKeys(refuser, substitute);
        DrawnDesign third = SampleDrawer.nextRound(second.design(), FRAME).design();
        assertThat(third.ids()).contains(substitute);
        assertThat(SampleDrawer.nextRound(third, FRAME).design().ids()).doesNotContain(substitute, refuser);

        DrawnSample ineligible = after.apply("ineligible");
        assertThat(ineligible.design().ids()).doesNotContain(substitute);
        assertThat(ineligible.notices().toString()).contains("Left out", substitute);
        assertThatThrownBy(() -> after.apply("refused")).hasMessageContaining("is no status");
    }

    @Test
    void newClustersFormAStratumOfTheirOwn() {
        DrawnSample second = SampleDrawer.nextRound(
                Town.heis(24, ClusterSelection.SIZE).draw(FRAME, 1).design(),
                TOWN.next(5).frame());
        Table born = second.fieldLists().orElseThrow().clusters().where("stratum", "new in round 2");
        assertThat(born.numbers("cluster_probability")).containsExactly(new double[] {0.4, 0.4}, within(1e-12));
        assertThat(born.numbers("selected")).containsExactly(6, 6);
    }

    @ParameterizedTest
    @EnumSource(ClusterSelection.class)
    void replacingClustersKeepsTheirNumber(ClusterSelection selection) {
        SamplingFrame frame = Town.of(200, 10).frame();
        DrawnSample first = Town.heis(6 * 37, selection).draw(frame, 1);
        DrawnSample second =
                NextRound.after(first.design()).replacingClusters(0.25).draw(frame);
        List<String> blocks = second.toTable().groups("block").labels();
        assertThat(blocks).hasSize(37);
        assertThat(blocks.stream()
                        .filter(first.toTable().groups("block").labels()::contains)
                        .count())
                .isBetween(22L, 33L);
    }

    @Test
    void aFrameWithNewIdentifiersIsRefused() {
        DrawnDesign first = Town.heis(24, ClusterSelection.SIZE).draw(FRAME, 1).design();
        Town renumbered = new Town(
                TOWN.homes().stream()
                        .map(home -> new Town.Home("X" + home.id(), home.block(), 1))
                        .toList(),
                2);
        assertThatThrownBy(() -> SampleDrawer.nextRound(first, renumbered.frame()))
                .hasMessageContaining("must keep its 'id'");
    }
}
