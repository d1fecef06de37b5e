package org.quadrat.sampling.fieldwork;

import org.quadrat.core.space.KnownPlaces;
import org.quadrat.core.table.Table;

/**
 * What the interviewers and their supervisors are given.
 *
 * @param households the frame's rows of the selected households and their substitutes, by cluster and rotation group,
 *     plus {@code rotation_group}, {@code role} and {@code substitute_order}
 * @param places where those rows lie
 * @param clusters a row for each chosen cluster: {@code stratum, cluster, status, expected, listed, selected,
 *     substitutes, cluster_probability, household_probability}
 */
public record FieldLists(Table households, KnownPlaces places, Table clusters) {}
