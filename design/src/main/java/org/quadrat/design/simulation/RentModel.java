package org.quadrat.design.simulation;

import java.io.Serializable;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.kriging.simulation.GaussianField;
import org.quadrat.kriging.variogram.VariogramModel;

/**
 * How a synthetic frame's variables follow from its field η. Log area is normal, and log rent = intercept + slope·log
 * area + η. Income is twice the rent plus an independent lognormal part, which has a CV of ½ and the variance that
 * gives income its correlation with rent.
 *
 * @param medianArea the median floor area
 * @param logAreaSd the standard deviation of the natural log of the area
 * @param incomeCorrelation Pearson's correlation of income with rent, on their original scales: above 0 and at most 1
 */
public record RentModel(double intercept, double slope, double medianArea, double logAreaSd, double incomeCorrelation)
        implements Serializable {
    /** That of Kalhori Nadrabadi, Aliakbari Saba and Abbasi (2022), who do not give the distribution of area. */
    public static final RentModel PUBLISHED = new RentModel(13.18, 0.48, 90, 0.4, 0.7);

    /** Their field, on a grid of unit cells. */
    public static final VariogramModel PUBLISHED_FIELD = VariogramModel.exponential(0, 0.45, 14);

    private static final double OTHER_INCOME_CV = 0.5;

    public RentModel {
        Require.finite(intercept, "The intercept");
        Require.finite(slope, "The slope");
        Require.positive(medianArea, "The median area");
        Require.nonNegative(logAreaSd, "The sd of log area");
        Require.that(
                incomeCorrelation > 0 && incomeCorrelation <= 1,
                incomeCorrelation,
                "The correlation of income with rent",
                "above 0 and at most 1");
    }

    /**
     * Draws a population, with a row for each of the field's units and the columns {@code area, field, rent, income}.
     *
     * @throws InputException if the rents overflow, as they do when the field is not on the scale of log rent
     */
    public Table draw(GaussianField field, RandomStreams random) {
        double[] eta = field.draw(random);
        ZigguratSampler.NormalizedGaussian normal = ZigguratSampler.NormalizedGaussian.of(
                random.stream("households").generator());
        double[] area = Vectors.of(eta.length, i -> medianArea * Math.exp(logAreaSd * normal.sample()));
        double[] rent = Vectors.of(eta.length, i -> Math.exp(intercept + slope * Math.log(area[i]) + eta[i]));
        if (!Double.isFinite(Vectors.variance(rent))) {
            throw new InputException(
                    "The simulated rents overflow. The variogram and the coefficients must be those of log rent.",
                    "variogram");
        }
        double otherMean =
                2 * Math.sqrt(Vectors.variance(rent) * (1 / Vectors.square(incomeCorrelation) - 1)) / OTHER_INCOME_CV;
        double logSd = Math.sqrt(Math.log1p(OTHER_INCOME_CV * OTHER_INCOME_CV));
        return Table.ofRows("simulated frame", eta.length)
                .with("area", area)
                .with("field", eta)
                .with("rent", rent)
                .with(
                        "income",
                        Vectors.of(
                                eta.length,
                                i -> 2 * rent[i] + otherMean * Math.exp(logSd * (normal.sample() - logSd / 2))));
    }
}
