/** The results of small-area models and poverty maps, for the person who must sign the figures. */
@NullMarked
package org.quadrat.results.areas;

import org.jspecify.annotations.NullMarked;
