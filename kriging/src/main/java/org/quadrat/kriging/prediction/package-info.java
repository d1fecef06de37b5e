/** Kriging: the best linear unbiased prediction of unobserved units, and how wrong it is likely to be. */
@NullMarked
package org.quadrat.kriging.prediction;

import org.jspecify.annotations.NullMarked;
