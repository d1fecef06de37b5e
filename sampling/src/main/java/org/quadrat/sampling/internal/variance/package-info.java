/** The variance of a total, from the strata and stages of a sample. */
@NullMarked
package org.quadrat.sampling.internal.variance;

import org.jspecify.annotations.NullMarked;
