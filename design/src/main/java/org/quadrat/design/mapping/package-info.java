/**
 * A map that a design can rely on. A {@link org.quadrat.design.mapping.MapMaker} predicts every unit of an untidy frame
 * from last round, checks the result against last round itself, and falls back to a simpler model if it fails.
 */
@NullMarked
package org.quadrat.design.mapping;

import org.jspecify.annotations.NullMarked;
