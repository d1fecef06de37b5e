/**
 * The arithmetic of an optimal design in one stage or two: first-stage units and their errors, their probabilities, and
 * the rounding to whole samples. Not an API.
 */
@NullMarked
package org.quadrat.design.internal;

import org.jspecify.annotations.NullMarked;
