/** GeoTIFF rasters, seen as tables with a row for each cell and a column for each band. */
@NullMarked
package org.quadrat.io.internal.geotiff;

import org.jspecify.annotations.NullMarked;
