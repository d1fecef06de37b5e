/** Repeats a recorded run: finds its inputs, guards its folder, and compares the new results with the old. Not an API. */
@NullMarked
package org.quadrat.results.internal.replay;

import org.jspecify.annotations.NullMarked;
