/**
 * The seam between a poverty map's statistics and whatever carries a census to them: threads or a cluster. Not public
 * interface.
 *
 * <p>A unit's random numbers follow from its values and from its number among the units that have the same values.
 * Such copies are interchangeable, so no order or partition of the census changes a result.
 */
@NullMarked
package org.quadrat.smallarea.internal.census;

import org.jspecify.annotations.NullMarked;
