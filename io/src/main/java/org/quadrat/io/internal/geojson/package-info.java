/** GeoJSON: points or polygons with their properties, as JSON in longitude and latitude. */
@NullMarked
package org.quadrat.io.internal.geojson;

import org.jspecify.annotations.NullMarked;
