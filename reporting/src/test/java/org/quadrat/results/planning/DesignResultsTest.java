package org.quadrat.results.planning;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.List;
import java.util.OptionalDouble;
import org.junit.jupiter.api.Test;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.mapping.CheckedMap;
import org.quadrat.design.mapping.MapMaker;
import org.quadrat.design.mapping.PriorRound;
import org.quadrat.design.round.DesignedRound;
import org.quadrat.design.round.FieldConditions;
import org.quadrat.design.round.SurveyDesigner;
import org.quadrat.io.Tables;
import org.quadrat.kriging.mapping.MapTrend;
import org.quadrat.kriging.mapping.Mapper;
import org.quadrat.kriging.variogram.VariogramModel;
import org.quadrat.results.Results;
import org.quadrat.sampling.allocation.Goal;
import org.quadrat.sampling.fieldwork.SamplingFrame;
import org.quadrat.sampling.selection.SelectionMethod;

class DesignResultsTest {
    private static Table lucas(String name, int step) {
        Table all = Tables.read(Path.of("../examples/lucas/" + name + ".csv"));
        return all.select(Vectors.where(all.rowCount(), row -> row % step == 0));
    }

    private static final SamplingFrame FRAME = SamplingFrame.of(lucas("frame", 8));
    private static final CheckedMap MAP = MapMaker.standard()
            .with(MapTrend.LINEAR)
            .with(Mapper.standard().with(VariogramModel.exponential(0.08, 0.1, 2000)))
            .map(FRAME, PriorRound.of(lucas("prior", 8)), Formula.parse("log(price) ~ log(area)"), RandomStreams.of(1));

    @Test
    void theFilesOfADesignAgree() {
        Results results = DesignResults.of(SurveyDesigner.forGoal(Goal.sampleSize(90))
                .with(SelectionMethod.BALANCED)
                .design(FRAME, List.of(MAP), 1));
        Table frame = results.table("frame.csv");
        Table allocation = results.table("allocation.csv");
        assertThat(Vectors.sum(frame.numbers("probability"))).isCloseTo(90, within(1e-8));
        for (int h = 0; h < allocation.rowCount(); h++) {
            String stratum = allocation.column("stratum").label(h);
            assertThat((double) results.table("sample.csv")
                            .where("stratum", stratum)
                            .rowCount())
                    .isEqualTo(allocation.numbers("n")[h]);
            assertThat(Vectors.sum(frame.where("stratum", stratum).numbers("probability")))
                    .isCloseTo(allocation.numbers("n")[h], within(1e-8));
        }
        double error = (double) results.summary().get("standard_error");
        assertThat(((OptionalDouble) results.summary().get("relative_efficiency")).orElseThrow())
                .isCloseTo(
                        Vectors.square((double) results.summary().get("srs_standard_error") / error),
                        withinPercentage(1e-8));
        assertThat(results.html()).contains(Text.rounded(error));
    }

    @Test
    void twoStagesCountClustersAndHouseholdsApart() {
        DesignedRound round = SurveyDesigner.forGoal(Goal.sampleSize(90))
                .with(FieldConditions.inClusters("block"))
                .design(FRAME, List.of(MAP), 1);
        Results results = DesignResults.of(round);
        Table allocation = results.table("allocation.csv");
        Table sample = results.table("sample.csv");
        assertThat(Vectors.sum(allocation.numbers("clusters")))
                .isEqualTo(sample.groups("block").count());
        // A block smaller than the take gives all that it has, so the households are an expected number.
        double[] chances = round.optimal().orElseThrow().probabilities();
        Groups blocks = lucas("frame", 8).groups("block");
        assertThat(Vectors.sum(allocation.numbers("n"))).isEqualTo(Math.rint(Vectors.sum(chances)));
        assertThat(sample.rowCount())
                .isEqualTo(sample.groups("block").labels().stream()
                        .mapToInt(block -> Math.min(6, blocks.size(blocks.indexOf(block))))
                        .sum());
    }
}
