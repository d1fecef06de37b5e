/** Small-area estimators compared by simulation, on areas whose true values are known. */
@NullMarked
package org.quadrat.smallarea.comparison;

import org.jspecify.annotations.NullMarked;
