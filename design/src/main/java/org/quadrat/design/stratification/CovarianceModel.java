package org.quadrat.design.stratification;

import org.quadrat.core.work.Execution;

/** A way to keep, for every unit and stratum, twice the sum of the unit's error covariances with the stratum. */
interface CovarianceModel {
    /** The units, in the order in which this model wants them visited. Sums and labels follow this order. */
    Units units();

    /** The frame row of each of those units. */
    int[] rows();

    Sums sums(int[] labels, int strata, Execution execution);

    /** The sums for one changing partition. For one thread. */
    interface Sums {
        /** For each stratum, Σ 2·Cov(unit, j) over its members j other than the unit, which is in stratum {@code own}. */
        void get(int unit, int own, double[] out);

        /** Records a move of the unit that was last asked for. */
        void move(int unit, int from, int to);
    }
}
