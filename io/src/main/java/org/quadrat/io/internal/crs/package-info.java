/** Descriptions of coordinate systems: well-known text, the EPSG register, and the match of one to the other. */
@NullMarked
package org.quadrat.io.internal.crs;

import org.jspecify.annotations.NullMarked;
