/** The chosen clusters of a survey that goes on from round to round. */
@NullMarked
package org.quadrat.sampling.internal.panel;

import org.jspecify.annotations.NullMarked;
