/** Small helpers shared by Quadrat's modules. Not part of the public interface. */
@NullMarked
package org.quadrat.core.internal;

import org.jspecify.annotations.NullMarked;
