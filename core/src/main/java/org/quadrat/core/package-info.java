/**
 * How every Quadrat method speaks to its caller: an {@link org.quadrat.core.InputException} when it cannot go on, and
 * a {@link org.quadrat.core.Notice} in its result when it went on in a way that the caller should know.
 */
@NullMarked
package org.quadrat.core;

import org.jspecify.annotations.NullMarked;
