/** Excel workbooks, which people lay out by eye and in which a number may be stored as text. */
@NullMarked
package org.quadrat.io.internal.excel;

import org.jspecify.annotations.NullMarked;
