/**
 * Variograms: half the expected squared difference between two units, against their distance. Conventions are
 * gstat's. A model can be written down, or fitted by likelihood or by least squares.
 */
@NullMarked
package org.quadrat.kriging.variogram;

import org.jspecify.annotations.NullMarked;
