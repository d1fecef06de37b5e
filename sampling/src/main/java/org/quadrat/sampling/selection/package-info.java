/** Drawing samples in which every unit's chance of selection is known exactly. */
@NullMarked
package org.quadrat.sampling.selection;

import org.jspecify.annotations.NullMarked;
