package org.quadrat.sampling.allocation;

import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Precision;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.core.table.Tabular;

/** Sample sizes for strata, and the precision that they give the mean under simple random sampling within strata. */
public final class Allocation implements Tabular {
    private final Strata strata;
    private final int[] sizes;
    private final List<Notice> notices;

    Allocation(Strata strata, int[] sizes, List<Notice> notices) {
        this.strata = strata;
        this.sizes = sizes.clone();
        this.notices = List.copyOf(notices);
    }

    /**
     * Returns the allocation of n units that gives the mean its least variance, with at least 2 in each stratum.
     * {@link Allocator} offers other methods, goals and minimums.
     *
     * @throws org.quadrat.core.InputException if n is more than the population, or too small to give each stratum its
     *     minimum
     */
    public static Allocation neyman(Strata strata, int n) {
        return Allocator.by(AllocationMethod.NEYMAN).allocate(strata, Goal.sampleSize(n));
    }

    /**
     * Takes sample sizes that were chosen elsewhere, so that their precision can be computed and a sample drawn.
     *
     * @param sizes n_h for each stratum, in the order of {@link Strata#summaries}
     * @throws org.quadrat.core.InputException if a size is below 1 or above its stratum's size
     */
    public static Allocation of(Strata strata, int[] sizes) {
        Require.sameSize(strata.summaries().size(), sizes.length, "sample sizes");
        for (int h = 0; h < sizes.length; h++) {
            Stratum stratum = strata.summaries().get(h);
            Require.that(
                    sizes[h] >= 1 && sizes[h] <= stratum.size(),
                    sizes[h],
                    "The sample size of stratum " + Text.quote(stratum.label()),
                    "from 1 to " + stratum.size());
        }
        return new Allocation(strata, sizes, List.of());
    }

    public Strata strata() {
        return strata;
    }

    /** Returns each stratum's sample size n_h, in the order of {@link Strata#summaries}. */
    public int[] sizes() {
        return sizes.clone();
    }

    public Map<String, Integer> sizesByLabel() {
        Map<String, Integer> byLabel = new LinkedHashMap<>();
        for (int h = 0; h < sizes.length; h++) {
            byLabel.put(strata.summaries().get(h).label(), sizes[h]);
        }
        return Collections.unmodifiableMap(byLabel);
    }

    /** Returns the sample size over all strata. */
    public int n() {
        return Arrays.stream(sizes).sum();
    }

    /** Returns Σ n_h·c_h, where c_h is the cost of observing one unit of stratum h. */
    public double cost() {
        return Vectors.sum(
                sizes.length, h -> sizes[h] * strata.summaries().get(h).cost());
    }

    /**
     * Returns the standard error of the estimated population mean, in the variable's unit. It is the square root of Σ
     * W_h²·S_h²·(1/n_h − 1/N_h), where a stratum has N_h units, the share W_h of the population and the standard
     * deviation S_h.
     */
    public double standardError() {
        return Math.sqrt(new AllocationProblem(strata, 1).variance(sizes));
    }

    /** Returns the half-width of a 95% normal interval for the mean: 1.96 standard errors. */
    public double margin() {
        return Precision.Z_95 * standardError();
    }

    /** Returns the standard error as a share of the absolute mean. It is empty if the mean is unknown or 0. */
    public OptionalDouble cv() {
        return strata.mean().stream()
                .filter(mean -> mean != 0)
                .map(mean -> standardError() / Math.abs(mean))
                .findFirst();
    }

    /**
     * Returns the standard error that an unstratified simple random sample of the same size, drawn without replacement,
     * would have. It is empty unless every stratum has a mean.
     */
    public OptionalDouble simpleRandomStandardError() {
        return strata.populationVariance().stream()
                .map(variance -> Math.sqrt(variance * (1.0 / n() - 1.0 / strata.populationSize())))
                .findFirst();
    }

    /**
     * Returns the variance of simple random sampling divided by this allocation's, so that above 1 the strata gain. It
     * is empty unless every stratum has a mean and this allocation's variance is above 0.
     */
    public OptionalDouble relativeEfficiency() {
        return simpleRandomStandardError().stream()
                .map(simple -> Vectors.square(simple / standardError()))
                .filter(Double::isFinite)
                .findFirst();
    }

    /** The size of a simple random sample that would be as precise, if the strata have means. */
    public OptionalDouble equivalentSimpleRandomSize() {
        return strata.populationVariance().stream()
                .map(variance -> 1 / (Vectors.square(standardError()) / variance + 1.0 / strata.populationSize()))
                .filter(Double::isFinite)
                .findFirst();
    }

    @Override
    public List<Notice> notices() {
        return notices;
    }

    /** The strata's columns, and {@code n}. */
    @Override
    public Table toTable() {
        return strata.toTable().with("n", sizes);
    }

    @Override
    public String toString() {
        return "n = " + Text.rounded(n()) + " in " + Text.count(sizes.length, "stratum") + ", with a standard error of "
                + Text.rounded(standardError());
    }
}
