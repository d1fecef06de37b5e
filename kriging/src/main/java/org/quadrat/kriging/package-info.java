/**
 * Geostatistics. An observation is a trend from a formula, plus a spatially correlated field, plus a nugget of its
 * own. A variogram describes the last two; kriging uses it to predict other places, with an error variance for each.
 */
@NullMarked
package org.quadrat.kriging;

import org.jspecify.annotations.NullMarked;
