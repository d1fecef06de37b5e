/**
 * Cutting a frame into strata from a map of predictions with errors. The generalised distance between two units is the
 * squared difference that their true values are expected to show; OSPATS (de Gruijter, Minasny and McBratney 2015)
 * finds the strata that, by this measure, give the most precise mean under Neyman allocation.
 */
@NullMarked
package org.quadrat.design.stratification;

import org.jspecify.annotations.NullMarked;
