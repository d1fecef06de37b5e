/**
 * Estimates for areas whose own samples are too small, or empty. A model lets each area borrow from the others, and
 * every estimate comes with a mean squared error. The reference is Rao and Molina, Small Area Estimation (2015).
 */
@NullMarked
package org.quadrat.smallarea;

import org.jspecify.annotations.NullMarked;
