/** Shapefiles, which keep geometry, attributes, coordinate system and encoding in files side by side. */
@NullMarked
package org.quadrat.io.internal.shapefile;

import org.jspecify.annotations.NullMarked;
