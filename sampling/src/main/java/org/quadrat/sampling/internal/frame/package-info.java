/** What a draw reads from a frame's columns and from an allocation. */
@NullMarked
package org.quadrat.sampling.internal.frame;

import org.jspecify.annotations.NullMarked;
