package org.quadrat.design.study;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.evaluation.DesignKind;
import org.quadrat.design.evaluation.Designer;
import org.quadrat.design.evaluation.PreparedDesign;
import org.quadrat.design.evaluation.Setting;
import org.quadrat.design.simulation.RentModel;
import org.quadrat.design.stratification.ErrorCovariance;
import org.quadrat.design.stratification.GeneralisedDistance;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.kriging.simulation.GaussianField;
import org.quadrat.sampling.selection.ClusterFrame;
import org.quadrat.sampling.selection.ClusterSelection;
import org.quadrat.sampling.selection.Rotation;
import org.quadrat.sampling.selection.Sample;

/**
 * The steps that a study takes on each frame. It simulates the frame, observes it at a regular subgrid of cells, kriges
 * the rest with the true variogram, prepares each design from that map, and finds each design's error.
 *
 * @param rents how dwelling area, rent and income follow from the field
 * @param step the spacing of the observed cells; with 2, every second row and column is observed
 * @param onRent whether strata come from predicted rent, which includes the effect of dwelling area, instead of from
 *     the kriged field
 * @param covariance the form of the covariance between prediction errors that OSPATS assumes
 * @param strata the number of strata in each stratified design
 * @param designs the built-in designs to compare; {@link Study#withDesign} adds your own
 * @param baseline the design against which efficiency is measured
 * @param clusterSize the number of cells that a cluster should have, for the clustered designs
 * @param draws the number of samples drawn from each frame, for designs whose variance has no closed form
 */
public record Protocol(
        RentModel rents,
        int step,
        boolean onRent,
        ErrorCovariance.Kind covariance,
        int strata,
        List<DesignKind> designs,
        DesignKind baseline,
        int clusterSize,
        int draws)
        implements Serializable {
    /**
     * The published experiment with three OSPATS strata. It compares the paper's allocation, Neyman's allocation, and
     * Neyman's with pivotal selection against simple random sampling.
     */
    public static final Protocol PUBLISHED = new Protocol(
            RentModel.PUBLISHED,
            2,
            false,
            ErrorCovariance.Kind.PRODUCT,
            3,
            List.of(DesignKind.OSPATS_2015, DesignKind.OSPATS, DesignKind.OSPATS_PIVOTAL),
            DesignKind.SRS,
            25,
            100);

    /** The variables that are estimated. */
    public static final List<String> VARIABLES = List.of("income", "rent");

    private static final int STARTS = 4;

    public Protocol {
        Require.atLeast(1, step, "The step between observed cells");
        Require.atLeast(1, strata, "The number of strata");
        Require.atLeast(1, clusterSize, "The size of a cluster");
        Require.atLeast(2, draws, "The number of samples a frame");
        designs = designs.stream().distinct().toList();
        Require.atLeast(1, designs.size(), "The number of designs");
    }

    /**
     * One simulated frame.
     *
     * @param truth the true values of every cell
     * @param map the predictions from which the designs were made
     * @param prepared the baseline, then the protocol's designs, then any of your own
     */
    public record Frame(Table truth, Predictions map, List<PreparedDesign> prepared) {}

    List<DesignKind> all() {
        return Stream.concat(Stream.of(baseline), designs.stream()).toList();
    }

    Frame frame(
            GridMapper mapper,
            GaussianField field,
            int n,
            List<Designer> own,
            RandomStreams random,
            Execution execution) {
        Locations cells = mapper.cells();
        Table truth = rents.draw(field, random);
        GeneralisedDistance distance = mapper.map(truth);
        Setting setting = Setting.of(cells.size(), n, strata).withStarts(STARTS).with(distance);
        if (all().stream().anyMatch(DesignKind::needsClusters)) {
            setting = setting.withClusters(
                            ClusterFrame.compact(Groups.single(cells.size()), cells, clusterSize)
                                    .clusterLabels(),
                            Rotation.HEIS,
                            ClusterSelection.SIZE)
                    .withOffice(Groups.single(cells.size()), Map.of("area", truth.numbers("area")));
        }
        List<PreparedDesign> prepared = new ArrayList<>(setting.prepare(all(), random, execution));
        for (Designer designer : own) {
            prepared.add(setting.prepare(designer, random.stream("designer")));
        }
        PreparedDesign.requireDistinctLabels(prepared);
        return new Frame(truth, distance.map(), prepared);
    }

    /**
     * Returns each design's MSE divided by that of simple random sampling. The values are ordered by design, starting
     * with the baseline, and within a design by variable.
     */
    double[] relativeErrors(Frame frame, int n, RandomStreams random) {
        DoubleStream.Builder errors = DoubleStream.builder();
        for (PreparedDesign design : frame.prepared) {
            List<Sample> samples = new ArrayList<>();
            for (String variable : VARIABLES) {
                double[] values = frame.truth.column(variable).numbers();
                double simple = Vectors.variance(values) * (1.0 / n - 1.0 / values.length);
                errors.add(design.exactVariance(values).orElseGet(() -> simulatedError(design, samples, values, random))
                        / simple);
            }
        }
        return errors.build().toArray();
    }

    /**
     * Returns the MSE of the weighted mean over simulated samples. The samples are added to the list for the first
     * variable, and reused for the next.
     */
    private double simulatedError(PreparedDesign design, List<Sample> samples, double[] values, RandomStreams random) {
        while (samples.size() < draws) {
            samples.add(design.draw(random, samples.size()));
        }
        double mean = Vectors.mean(values);
        return samples.stream()
                .mapToDouble(sample ->
                        Vectors.square(Vectors.dot(sample.design().weights(), Vectors.select(values, sample.units()))
                                        / Vectors.sum(sample.design().weights())
                                - mean))
                .average()
                .orElseThrow();
    }

    /** Replaces the built-in designs that are compared. There must be at least one. */
    public Protocol withDesigns(DesignKind... compared) {
        return new Protocol(rents, step, onRent, covariance, strata, List.of(compared), baseline, clusterSize, draws);
    }

    /** Sets the design against which efficiency is measured. It need not be among the compared designs. */
    public Protocol withBaseline(DesignKind design) {
        return new Protocol(rents, step, onRent, covariance, strata, designs, design, clusterSize, draws);
    }

    /** Sets the number of strata in each stratified design. */
    public Protocol withStrata(int count) {
        return new Protocol(rents, step, onRent, covariance, count, designs, baseline, clusterSize, draws);
    }

    /** Sets how dwelling area, rent and income follow from the field. */
    public Protocol with(RentModel model) {
        return new Protocol(model, step, onRent, covariance, strata, designs, baseline, clusterSize, draws);
    }
}
