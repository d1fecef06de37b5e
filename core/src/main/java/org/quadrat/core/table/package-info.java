/**
 * Tables as users have them. Cells stay as they were typed, and become numbers or labels only when a method asks for
 * one or the other; a cell that cannot is refused with its file, row and column.
 */
@NullMarked
package org.quadrat.core.table;

import org.jspecify.annotations.NullMarked;
