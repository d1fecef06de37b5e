/** The arithmetic of single statistics: sums by domain, intervals, relative poverty lines and regressions. */
@NullMarked
package org.quadrat.sampling.internal.statistics;

import org.jspecify.annotations.NullMarked;
