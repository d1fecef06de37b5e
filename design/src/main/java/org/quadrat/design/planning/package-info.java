/**
 * From last round's observations to next round's design: krige the frame, correct the map by cross-validation, choose
 * the number of strata, stratify, and allocate.
 */
@NullMarked
package org.quadrat.design.planning;

import org.jspecify.annotations.NullMarked;
