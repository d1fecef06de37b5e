/** Models of one direct estimate an area, with a known sampling variance: Fay–Herriot and its relatives. */
@NullMarked
package org.quadrat.smallarea.arealevel;

import org.jspecify.annotations.NullMarked;
