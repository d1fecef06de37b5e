package org.quadrat.design.stratification;

import org.quadrat.core.work.Execution;

/** A way to keep, for every unit and stratum, twice the sum of the unit's error covariances with the stratum. */
interface CovarianceModel {
    /** The units, in the order in which this model wants them visited. Sums and labels follow this order. */
    Units units();

    /** The frame row of each of those units. */
    int[] rows();

    /** Starts the sums for a partition, given each unit's stratum in the order of {@link #units}. */
    Sums sums(int[] labels, int strata, Execution execution);

    /** The sums for one partition, kept up to date as units move. They must be used by one thread only. */
    interface Sums {
        /**
         * Writes into {@code out}, for each stratum, Σ 2·Cov(unit, j) over its members j other than the unit itself.
         *
         * @param own the stratum that the unit is in
         */
        void get(int unit, int own, double[] out);

        /** Records a move of the unit that was last asked for. */
        void move(int unit, int from, int to);
    }
}
