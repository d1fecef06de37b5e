/** The one path from the rows that came back from the field to weights, which weighting, estimates and panels share. */
@NullMarked
package org.quadrat.sampling.internal.returns;

import org.jspecify.annotations.NullMarked;
