/** The nested-error model's survey, likelihood and fit, which area means and poverty maps share. */
@NullMarked
package org.quadrat.smallarea.internal.nested;

import org.jspecify.annotations.NullMarked;
