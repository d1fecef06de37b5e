/** The algebra that variogram fitting and kriging share. Not part of the public interface. */
@NullMarked
package org.quadrat.kriging.internal;

import org.jspecify.annotations.NullMarked;
