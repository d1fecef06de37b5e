/** Parquet, the columnar format for large tables, which is streamed through DuckDB. */
@NullMarked
package org.quadrat.io.internal.parquet;

import org.jspecify.annotations.NullMarked;
