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

    /** The best allocation of n units, with at least 2 a stratum. {@link Allocator} offers the other choices. */
    public static Allocation neyman(Strata strata, int n) {
        return Allocator.by(AllocationMethod.NEYMAN).allocate(strata, Goal.sampleSize(n));
    }

    /** Sizes chosen elsewhere, in the order of the strata's summaries. */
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

    /** In the order of the strata's summaries. */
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

    public int n() {
        return Arrays.stream(sizes).sum();
    }

    public double cost() {
        return Vectors.sum(
                sizes.length, h -> sizes[h] * strata.summaries().get(h).cost());
    }

    /** The square root of Σ W_h²·S_h²·(1/n_h − 1/N_h). */
    public double standardError() {
        return Math.sqrt(new AllocationProblem(strata, 1).variance(sizes));
    }

    /** Half the width of a 95% interval. */
    public double margin() {
        return Precision.Z_95 * standardError();
    }

    /** The standard error over the size of the mean, if that is known and not 0. */
    public OptionalDouble cv() {
        return strata.mean().stream()
                .filter(mean -> mean != 0)
                .map(mean -> standardError() / Math.abs(mean))
                .findFirst();
    }

    /** That of a simple random sample of the same size, if the strata have means. */
    public OptionalDouble simpleRandomStandardError() {
        return strata.populationVariance().stream()
                .map(variance -> Math.sqrt(variance * (1.0 / n() - 1.0 / strata.populationSize())))
                .findFirst();
    }

    /** The variance of simple random sampling over this one's, where both are known and this one is not 0. */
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
