/**
 * R's model formulas. A {@link org.quadrat.core.formula.Formula} is only text, parsed; bound to a table it becomes a
 * {@link org.quadrat.core.formula.Regression}, which remembers the table's factor levels and scalings so that a second
 * table is coded in the same way.
 */
@NullMarked
package org.quadrat.core.formula;

import org.jspecify.annotations.NullMarked;
