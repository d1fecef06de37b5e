package org.quadrat.smallarea.internal.census;

import java.io.Serializable;
import java.util.List;
import org.quadrat.core.table.Table;

/**
 * The statistics of a pass over a census, as pure functions. Rows become units, units add up to tallies, and a group's
 * tally becomes its estimates. The work is serializable, so that a cluster can call these functions.
 */
public interface CensusWork extends Serializable {
    /**
     * A unit with its number, counted from 0, among the units that have the same {@link CensusUnit#key}. The number
     * gives identical units independent random errors.
     */
    record Copy(CensusUnit unit, long number) {}

    /**
     * The units that are estimated together, such as an area, a province or a subgroup of an area.
     *
     * @param column the position, in {@link CensusUnit#cell}, of the column that defines the group
     */
    record Group(int column, String label) implements Serializable {}

    /**
     * A group's estimates and their mean squared errors, by indicator.
     *
     * @param surveyed the survey's row of each linked unit in it
     * @param replicates its estimated and then its true additive indicators in every replicate, if they were asked for
     */
    record Result(
            Group group,
            double[] estimates,
            double[] mses,
            double population,
            long units,
            boolean sampled,
            int[] surveyed,
            Profile profile,
            double[][] replicates)
            implements Serializable {}

    /** Returns the names of the columns that {@link #units} reads. */
    List<String> columns();

    /** Returns the names of the columns that {@link #units} reads if the census has them. */
    default List<String> optionalColumns() {
        return List.of();
    }

    /** Checks and codes a block of rows. */
    List<CensusUnit> units(Table block);

    /** Returns whether anything is simulated. If not, an engine need not number the copies. */
    boolean isRandom();

    /** Returns the tally of some units, which must all lie in one cell. */
    Tally tally(List<Copy> copies);

    /** Returns the groups to which the units of a cell belong. */
    List<Group> groups(List<String> cell);

    /** Turns the tally of a whole group into its estimates. */
    Result finish(Group group, Tally tally);

    /**
     * Returns roughly how many bytes a group's tally takes, so that work which would not fit in memory can be refused.
     */
    double tallyBytes();
}
