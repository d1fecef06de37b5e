/** The results of stratifying, of allocating, and of a whole design. */
@NullMarked
package org.quadrat.results.planning;

import org.jspecify.annotations.NullMarked;
