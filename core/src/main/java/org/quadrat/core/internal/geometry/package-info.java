/** Locations as points of Euclidean space, and searches among them. Not part of the public interface. */
@NullMarked
package org.quadrat.core.internal.geometry;

import org.jspecify.annotations.NullMarked;
