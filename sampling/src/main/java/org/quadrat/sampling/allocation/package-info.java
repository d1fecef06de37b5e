/** How many units to take from each stratum, for a given sample size, budget or precision. */
@NullMarked
package org.quadrat.sampling.allocation;

import org.jspecify.annotations.NullMarked;
