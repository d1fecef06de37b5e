/** How a census travels through a cluster. Not public interface. */
@NullMarked
package org.quadrat.spark.internal;

import org.jspecify.annotations.NullMarked;
