package org.quadrat.smallarea.unitlevel;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.io.Tables;
import org.quadrat.sampling.fieldwork.SampleDrawer;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.Performance;

@Tag("simulation")
class RepeatedMapsTest {
    /** With 10 regions and 40 populations, the ratio of errors for the regions has a standard error of about 0.05. */
    @Test
    void underThreeLevelsTheStatedErrorsAreTrueAndFewMapsAreWithheld() {
        Map<String, double[]> sums = new TreeMap<>();
        int withheld = 0;
        for (int seed = 0; seed < 40; seed++) {
            Table drawn = Country.population(seed);
            Table population = Country.changed(
                            drawn.with("poor", drawn.numbers("income")), "poor", (row, y) -> y < Country.LINE ? 1 : 0)
                    .with(
                            "t",
                            Arrays.stream(drawn.numbers("income"))
                                    .map(Math::log)
                                    .toArray());
            PovertyMapper mapper = PovertyMapper.of(PovertyMapper.Method.CENSUS_EB, Country.LINE)
                    .withBootstrap(25);
            UnitData survey = Country.units(Country.survey(population), Country.LOG);
            Census census = Census.of(population, "area").withLevels(List.of("region"));
            PovertyMap map = mapper.map(survey, census, RandomStreams.of(seed));
            PovertyMap benchmarked = mapper.benchmarked().map(survey, census, RandomStreams.of(seed));
            Table areas = population.meansBy("area", "poor", "t", "x", "region");
            double[] regions = population.meansBy("region", "poor").numbers("poor");
            add(sums, "areas", map.areas().of("poverty_rate"), areas.numbers("poor"));
            add(sums, "regions", map.breakdowns().get("region").of("poverty_rate"), regions);
            add(sums, "benchmarked", benchmarked.breakdowns().get("region").of("poverty_rate"), regions);
            add(
                    sums,
                    "means",
                    NestedError.withBootstrap(25)
                            .withRegions(List.of("region"))
                            .estimate(
                                    Country.units(Country.survey(population), Formula.parse("t ~ x")),
                                    areas,
                                    areas.column("area").identifiers(),
                                    Optional.of(Vectors.of(40, d -> 90)),
                                    RandomStreams.of(seed))
                            .areas(),
                    areas.numbers("t"));
            withheld += map.areas().of("poverty_rate").stream().anyMatch(AreaEstimate::withheld) ? 1 : 0;
        }
        assertThat(sums)
                .hasSize(4)
                .allSatisfy((name, pair) ->
                        assertThat(Math.sqrt(pair[0] / pair[1])).as(name).isBetween(0.85, 1.15));
        assertThat(withheld).isLessThanOrEqualTo(2);
    }

    private static void add(Map<String, double[]> sums, String name, List<AreaEstimate> estimates, double[] truths) {
        double[] pair = sums.computeIfAbsent(name, key -> new double[2]);
        for (int d = 0; d < truths.length; d++) {
            pair[0] += estimates.get(d).mse().orElseThrow();
            pair[1] += Vectors.square(estimates.get(d).estimate() - truths[d]);
        }
    }

    @Test
    void onRealHousePricesTheCheckedMapIsHonestAndBeatsTheDirectEstimates() {
        PovertyMapper mapper = PovertyMapper.of(PovertyMapper.Method.CENSUS_EB, 40_000)
                .with(PovertyMapper.Transformation.ORDERED_QUANTILE)
                .withBootstrap(30);
        List<Performance.Score> scores = MapValidation.of(
                        mapper, "block", Formula.parse("price ~ log(area) + year_built"))
                .comparing(List.of(PovertyMapper.Method.CENSUS_EB))
                .withReplicates(10)
                .run(
                        Tables.read(Path.of("../examples/lucas/population.csv")),
                        SampleDrawer.ofSize(1500),
                        RandomStreams.of(1))
                .scores();
        assertThat(scores.subList(0, 2)).extracting(Performance.Score::method).containsExactly("direct", "census-eb");
        assertThat(scores.get(1).trueError()).isLessThan(0.85 * scores.get(0).trueError());
        assertThat(scores.get(1).statedOverTrue().orElseThrow()).isBetween(0.8, 1.25);
        assertThat(scores.get(1).coverage().orElseThrow()).isGreaterThan(0.9);
    }
}
