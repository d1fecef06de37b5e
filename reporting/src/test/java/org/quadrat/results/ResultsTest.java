package org.quadrat.results;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.io.internal.ResultFolder;
import org.quadrat.results.areas.SmallAreaResults;
import org.quadrat.results.stored.DesignFile;
import org.quadrat.results.survey.SampleResults;
import org.quadrat.sampling.fieldwork.DrawnDesign;
import org.quadrat.sampling.fieldwork.SampleDrawer;
import org.quadrat.sampling.fieldwork.SamplingFrame;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.ModelFit;
import org.quadrat.smallarea.SmallAreaFigures;

class ResultsTest {
    @TempDir
    Path folder;

    private static Results drawn() {
        return SampleResults.of(SampleDrawer.ofSize(3)
                .draw(SamplingFrame.of(Table.ofRows("frame", 9).with("v", Vectors.indices(9))), Long.MAX_VALUE));
    }

    @Test
    void aLibraryUserGetsTheCommandsFolder() throws IOException {
        Results results = drawn();
        results.writeTo(folder.resolve("out"), Set.of(OutputFormat.XLSX), Optional.empty());
        assertThat(ResultFolder.namesIn(folder.resolve("out")))
                .containsExactly("design.json", "report.html", "sample.csv", "sample.xlsx", "summary.json");
        DrawnDesign design = DesignFile.read(folder.resolve("out/design.json"));
        assertThat(design.ids())
                .isEqualTo(results.table("sample.csv").column("frame_row").identifiers());
        assertThat(design.description()).containsEntry("seed", Long.MAX_VALUE);
    }

    @Test
    void aFolderThatHoldsFilesIsLeftAlone() throws IOException {
        Files.writeString(folder.resolve("notes.txt"), "mine");
        assertThatThrownBy(() -> drawn().writeTo(folder)).hasMessageContaining("already holds files");
        assertThat(ResultFolder.namesIn(folder)).containsExactly("notes.txt");
    }

    @Test
    void theGainOfAModelComparesMeansOfVariances() {
        List<AreaEstimate> areas = IntStream.of(1, 2, 4, 8)
                .mapToObj(cv -> new AreaEstimate(
                        "a" + cv,
                        OptionalDouble.of(100),
                        OptionalDouble.of(4.0 * cv * cv),
                        100,
                        OptionalDouble.of((double) cv * cv),
                        OptionalDouble.empty(),
                        OptionalDouble.empty(),
                        true))
                .toList();
        ModelFit fit = new ModelFit(Map.of(), Map.of(), Map.of(), List.of(), List.of(), true, List.of());
        assertThat(SmallAreaResults.of(
                                SmallAreaFigures.of("y", new AreaEstimates(areas, fit), Optional.empty()),
                                Optional.empty())
                        .report()
                        .findings())
                .anyMatch(text -> text.contains("error goes from 9.22 to 4.61"));
    }
}
