/** GeoPackage: layers of points or polygons in an SQLite database that states their coordinate system. */
@NullMarked
package org.quadrat.io.internal.geopackage;

import org.jspecify.annotations.NullMarked;
