/** Known totals in the one form that balance, calibration and stored designs share, and the weights that meet them. */
@NullMarked
package org.quadrat.sampling.internal.calibration;

import org.jspecify.annotations.NullMarked;
