/** The next round's clusters and households, sized from the last round to meet several precision targets at least cost. */
@NullMarked
package org.quadrat.sampling.sizing;

import org.jspecify.annotations.NullMarked;
