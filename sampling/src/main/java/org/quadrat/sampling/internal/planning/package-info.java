/** What every plan shares: capped shares, the iteration for several targets, and the reading of those targets. */
@NullMarked
package org.quadrat.sampling.internal.planning;

import org.jspecify.annotations.NullMarked;
