/** Dense linear algebra: OpenBLAS for large work where it loads, Java otherwise. Not part of the public interface. */
@NullMarked
package org.quadrat.core.internal.matrix;

import org.jspecify.annotations.NullMarked;
