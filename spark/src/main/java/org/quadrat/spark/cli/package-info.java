/** The commands under {@code spark-submit}. Not public interface. */
@NullMarked
package org.quadrat.spark.cli;

import org.jspecify.annotations.NullMarked;
