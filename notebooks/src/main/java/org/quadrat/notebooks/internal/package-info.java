/** What the Jupyter kernel needs to know of Quadrat. Not public interface. */
@NullMarked
package org.quadrat.notebooks.internal;

import org.jspecify.annotations.NullMarked;
