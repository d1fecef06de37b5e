/** Gaussian random fields with a given variogram, on grids and at scattered points. */
@NullMarked
package org.quadrat.kriging.simulation;

import org.jspecify.annotations.NullMarked;
