/** Stata's data files, with their value labels and missing codes. */
@NullMarked
package org.quadrat.io.internal.stata;

import org.jspecify.annotations.NullMarked;
