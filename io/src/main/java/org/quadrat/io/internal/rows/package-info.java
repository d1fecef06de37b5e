/**
 * The passage between a table and the rows of a file, whatever its format: readers hand in rows of text, within the
 * limits on size, and writers take out typed columns.
 */
@NullMarked
package org.quadrat.io.internal.rows;

import org.jspecify.annotations.NullMarked;
