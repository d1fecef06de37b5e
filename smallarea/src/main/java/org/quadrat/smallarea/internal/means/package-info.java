/** A survey beside the population means of its covariates, and the checks of a unit-level model against them. */
@NullMarked
package org.quadrat.smallarea.internal.means;

import org.jspecify.annotations.NullMarked;
