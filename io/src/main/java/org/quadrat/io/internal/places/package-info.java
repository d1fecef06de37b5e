/** Finds the places of a file's rows, and brings several files into one coordinate system. */
@NullMarked
package org.quadrat.io.internal.places;

import org.jspecify.annotations.NullMarked;
