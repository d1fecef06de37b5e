/** Synthetic frames whose true values are known, for trying designs out. */
@NullMarked
package org.quadrat.design.simulation;

import org.jspecify.annotations.NullMarked;
