package org.quadrat.smallarea.unitlevel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.AreaEstimates;
import org.quadrat.smallarea.ModelFit;
import org.quadrat.smallarea.Synthetic;

class JointNestedErrorTest {

    /**
     * nlme 3.1-162, on the stacked responses: lme(r ~ k + x + w - 1, random = list(area = pdSymm(~ k - 1)), correlation =
     * corSymm(form = ~ j | area / unit), weights = varIdent(form = ~ 1 | k)).
     */
    @Test
    void theFitIsNlmes() {
        double[] y = Synthetic.TABLE.numbers("y");
        Table survey = Synthetic.TABLE
                .with("area", Synthetic.AREAS.rowLabels())
                .with("w", Vectors.of(60, i -> Math.sin(0.5 * i)))
                .withGaps(
                        "z",
                        Vectors.of(
                                60,
                                i -> i % 3 == 0 || i / 4 == 1
                                        ? Double.NaN
                                        : 0.5 * y[i]
                                                + 1.2 * Math.sin(0.71 * i * i + 1)
                                                + Math.cos(3.3 * Math.floorDiv(i, 4))));
        Table means = Table.ofRows("means", 15)
                .with("area", Vectors.indices(15))
                .with("x", new double[15])
                .with("w", new double[15]);
        Map<String, AreaEstimates> fitted = JointNestedError.of(List.of(Formula.parse("y ~ x"), Formula.parse("z ~ w")))
                .withoutChecks()
                .estimate(survey, "area", means, Optional.empty());
        ModelFit second = fitted.get("z").fit();
        assertThat(Vectors.of(fitted.get("y").fit().coefficients().values()))
                .containsExactly(new double[] {2.120697454, 0.421541301}, within(1e-4));
        assertThat(Vectors.of(second.coefficients().values()))
                .containsExactly(new double[] {1.000228515, 0.390227043}, within(1e-4));
        assertThat(Vectors.of(second.standardErrors().values()))
                .containsExactly(new double[] {0.202081500, 0.234738154}, within(1e-4));
        assertThat(Vectors.of(second.parameters().values()))
                .containsExactly(
                        new double[] {
                            0.189538114, 0.450465786 / Math.sqrt(1.283333031 * 0.189538114), 1.079913722, 0.328852063
                        },
                        within(1e-3));
        assertThat(Vectors.of(2, d -> fitted.get("z").areas().get(d).estimate()))
                .containsExactly(new double[] {1.25101317, 1.38635529}, within(1e-4));
    }

    /** Forty areas of three clusters of four units. Only the first unit of a cluster is asked the second question. */
    @Test
    @Tag("simulation")
    void aResponseOfASubsampleBorrowsFromTheOtherAndStatesItsTrueError() {
        Random random = new Random(1);
        Table means = Table.ofRows("means", 40).with("area", Vectors.indices(40));
        double[] sums = new double[3];
        for (int replicate = 0; replicate < 25; replicate++) {
            double[] first = Vectors.of(40, d -> random.nextGaussian());
            double[] second = Vectors.of(40, d -> 0.9 * first[d] + 0.4 * random.nextGaussian());
            double[] clusters = Vectors.of(120, c -> 0.5 * random.nextGaussian());
            Table survey = Table.ofRows("survey", 480)
                    .with("area", IntStream.range(0, 480).map(i -> i / 12).toArray())
                    .with("cluster", IntStream.range(0, 480).map(i -> i / 4).toArray())
                    .with("y", Vectors.of(480, i -> first[i / 12] + clusters[i / 4] + random.nextGaussian()))
                    .withGaps(
                            "z",
                            Vectors.of(
                                    480,
                                    i -> i % 4 > 0
                                            ? Double.NaN
                                            : second[i / 12] + clusters[i / 4] + 1.5 * random.nextGaussian()));
            List<AreaEstimate> joint = JointNestedError.of(List.of(Formula.parse("y ~ 1"), Formula.parse("z ~ 1")))
                    .withClusters("cluster")
                    .withoutChecks()
                    .estimate(survey, "area", means, Optional.empty())
                    .get("z")
                    .areas();
            Formula alone = Formula.parse("z ~ 1");
            List<AreaEstimate> single = NestedError.withBootstrap(0)
                    .estimate(
                            UnitData.of(survey.select(alone.rowsWithResponse(survey)), "area", alone),
                            means,
                            means.column("area").identifiers(),
                            Optional.empty(),
                            RandomStreams.of(1))
                    .areas();
            sums[0] += Vectors.sum(40, d -> joint.get(d).mse().orElseThrow());
            sums[1] += Vectors.sum(40, d -> Vectors.square(joint.get(d).estimate() - second[d]));
            sums[2] += Vectors.sum(40, d -> Vectors.square(single.get(d).estimate() - second[d]));
        }
        assertThat(Math.sqrt(sums[0] / sums[1])).isBetween(0.9, 1.1);
        assertThat(sums[1]).isLessThan(0.8 * sums[2]);
    }

    @Test
    void aTotalBesideItsPartsIsRefused() {
        double[] y = Synthetic.TABLE.numbers("y");
        double[] x = Synthetic.TABLE.numbers("x");
        Table survey = Synthetic.TABLE
                .with("area", Synthetic.AREAS.rowLabels())
                .with("total", Vectors.of(60, i -> x[i] + y[i]));
        assertThatThrownBy(() -> JointNestedError.of(Stream.of("x ~ 1", "y ~ 1", "total ~ 1")
                                .map(Formula::parse)
                                .toList())
                        .estimate(
                                survey,
                                "area",
                                Table.ofRows("means", 15).with("area", Vectors.indices(15)),
                                Optional.empty()))
                .hasMessageContaining("a total is of its parts");
    }
}
