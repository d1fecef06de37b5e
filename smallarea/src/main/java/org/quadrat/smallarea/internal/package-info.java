/** What small-area models share. Not part of the public interface. */
@NullMarked
package org.quadrat.smallarea.internal;

import org.jspecify.annotations.NullMarked;
