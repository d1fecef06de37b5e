/** Measurements that are too slow or too dependent on the machine to be tests. {@code bench/run} runs them. */
@NullMarked
package org.quadrat.bench;

import org.jspecify.annotations.NullMarked;
