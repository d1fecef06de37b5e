/** The steps from design weights to final ones, each with what it does to a variance. */
@NullMarked
package org.quadrat.sampling.internal.adjustment;

import org.jspecify.annotations.NullMarked;
