/** Reads labels from the columns of a table, and adds results to it. */
@NullMarked
package org.quadrat.core.internal.columns;

import org.jspecify.annotations.NullMarked;
