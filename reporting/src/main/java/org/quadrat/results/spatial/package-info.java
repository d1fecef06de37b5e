/** The results of preparing a frame, of a variogram, of Moran's test and of kriging. */
@NullMarked
package org.quadrat.results.spatial;

import org.jspecify.annotations.NullMarked;
