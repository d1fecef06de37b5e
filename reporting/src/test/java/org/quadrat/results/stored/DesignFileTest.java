package org.quadrat.results.stored;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Table;
import org.quadrat.io.Tables;
import org.quadrat.sampling.analysis.Measure;
import org.quadrat.sampling.analysis.SurveyEstimator;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.fieldwork.ClusterLayout;
import org.quadrat.sampling.fieldwork.DesignColumns;
import org.quadrat.sampling.fieldwork.DrawnDesign;
import org.quadrat.sampling.fieldwork.DrawnSample;
import org.quadrat.sampling.fieldwork.ResponseClasses;
import org.quadrat.sampling.fieldwork.SampleDrawer;
import org.quadrat.sampling.fieldwork.SamplingFrame;
import org.quadrat.sampling.selection.SelectionMethod;
import org.quadrat.sampling.weighting.WeightedRound;
import org.quadrat.sampling.weighting.Weighter;

/** A stored design must give the estimates and errors of the one in memory, and be stored again to the same bytes. */
class DesignFileTest {
    private static final int SIZE = 900;
    private static final Table FRAME = Table.ofRows("frame", SIZE)
            .with("id", IntStream.range(0, SIZE).mapToObj(k -> "H" + k).toList())
            .with("block", IntStream.range(0, SIZE).map(k -> k / 30).toArray())
            .with("x", Vectors.of(SIZE, k -> k % 30))
            .with("y", Vectors.of(SIZE, k -> Math.floor(k / 30.0)))
            .with("income", Vectors.of(SIZE, k -> 100 + k % 17 + 0.1 * k));
    private static final Table RETURNS = Tables.read(Path.of("../examples/round/returns.csv"));

    @TempDir
    Path folder;

    private DrawnDesign storedAndOpened(DrawnDesign design) throws IOException {
        DesignFile.write(design, folder.resolve("a.json"));
        DrawnDesign opened = DesignFile.read(folder.resolve("a.json"));
        DesignFile.write(opened, folder.resolve("b.json"));
        assertThat(folder.resolve("b.json")).hasSameBinaryContentAs(folder.resolve("a.json"));
        return opened;
    }

    private void assertEstimatesAlike(Table returns, DrawnDesign design) throws IOException {
        Function<DrawnDesign, Estimate> total = each -> SurveyEstimator.of(Measure.total("income"))
                .estimate(returns, each)
                .cells()
                .get(0)
                .estimate();
        Estimate opened = total.apply(storedAndOpened(design));
        assertThat(opened.value()).isCloseTo(total.apply(design).value(), withinPercentage(1e-9));
        assertThat(opened.standardError())
                .isPositive()
                .isCloseTo(total.apply(design).standardError(), withinPercentage(1e-7));
    }

    private static DrawnSample drawn(SelectionMethod method) {
        SampleDrawer drawer = SampleDrawer.ofSize(36).with(method);
        return (method == SelectionMethod.HEIS ? drawer.with(ClusterLayout.inColumn("block")) : drawer)
                .draw(
                        SamplingFrame.of(FRAME)
                                .withLocations(Optional.of(Locations.planar(FRAME.numbers("x"), FRAME.numbers("y")))),
                        5);
    }

    @ParameterizedTest
    @EnumSource(value = SelectionMethod.class, mode = EnumSource.Mode.EXCLUDE, names = "HEIS_OSPATS")
    void everyMethodOfSelectionSurvives(SelectionMethod method) throws IOException {
        DrawnSample drawn = drawn(method);
        assertEstimatesAlike(drawn.toTable(), drawn.design());
    }

    @Test
    void everyStepOfWeightingSurvives() throws IOException {
        Weighter byOutcome = Weighter.standard().withStatus("outcome", Map.of());
        for (Weighter weighter : List.of(
                byOutcome.withPropensity("built + log(area)"),
                byOutcome.with(ResponseClasses.inColumn("built")).trimmedAt(1.05))) {
            WeightedRound round = weighter.weigh(
                    RETURNS,
                    DesignColumns.weightedBy("weight").withStrata("zone").withClusters(List.of("block")));
            assertEstimatesAlike(round.toTable(), round.design());
        }
    }

    @Test
    void aStoredPanelGoesOnAsTheOneInMemory() throws IOException {
        DrawnDesign design = drawn(SelectionMethod.HEIS).design();
        for (int round = 2; round < 6; round++) {
            int lost = round;
            SamplingFrame frame = SamplingFrame.of(FRAME.select(Vectors.where(SIZE, k -> k % 11 >= lost)));
            DrawnDesign fromFile =
                    SampleDrawer.nextRound(storedAndOpened(design), frame).design();
            design = SampleDrawer.nextRound(design, frame).design();
            assertThat(fromFile.ids()).isEqualTo(design.ids());
            assertThat(fromFile.substitutes()).isEqualTo(design.substitutes());
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "\"format_version\": 1|\"format_version\": 99|newer",
                "quadrat-design|quadrat-run|not a quadrat-design",
                "\"weight\"|\"w\"|weight"
            })
    void aDamagedOrNewerFileIsRefused(String from, String to, String said) throws IOException {
        Path file = folder.resolve("design.json");
        DesignFile.write(drawn(SelectionMethod.SRS).design(), file);
        Files.writeString(file, Files.readString(file).replace(from, to));
        assertThatThrownBy(() -> DesignFile.read(file))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(said);
    }
}
