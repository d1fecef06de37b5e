/**
 * Weights a round once, for all its variables. A {@link org.quadrat.sampling.weighting.Weighter} takes the design weights
 * through unknown eligibility, ineligible units, nonresponse, trimming and calibration, in that order. The resulting design
 * remembers every step, so that later variances allow for them.
 */
@NullMarked
package org.quadrat.sampling.weighting;

import org.jspecify.annotations.NullMarked;
