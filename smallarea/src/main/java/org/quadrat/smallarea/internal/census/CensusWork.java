package org.quadrat.smallarea.internal.census;

import java.io.Serializable;
import java.util.List;
import org.quadrat.core.table.Table;

/**
 * All the statistics of a pass over a census, as pure functions: rows become units, units add up to tallies, and a
 * group's tally becomes its estimates. It is serializable so that a cluster can call them.
 */
public interface CensusWork extends Serializable {
    /** A unit, and its number from 0 among those with its {@link CensusUnit#key}. */
    record Copy(CensusUnit unit, long number) {}

    /** Units that are estimated together: those that share a label in one of the columns that name a cell. */
    record Group(int column, String label) implements Serializable {}

    /**
     * A group's estimates and their mean squared errors, by indicator.
     *
     * @param surveyed the survey's row of each linked unit in it
     */
    record Result(
            Group group,
            double[] estimates,
            double[] mses,
            double population,
            long units,
            boolean sampled,
            int[] surveyed)
            implements Serializable {}

    /** The columns that {@link #units} reads. */
    List<String> columns();

    /** Checks and codes a block of rows. */
    List<CensusUnit> units(Table block);

    /** Whether anything is simulated. If not, copies need no numbers. */
    boolean isRandom();

    /** The tally of some units of one cell. */
    Tally tally(List<Copy> copies);

    /** The groups that a cell belongs to. */
    List<Group> groups(List<String> cell);

    Result finish(Group group, Tally tally);

    /** About how much memory a group's tally takes at most. */
    double tallyBytes();
}
