/** The results of simulating a frame, and of comparing designs on one frame or on many. */
@NullMarked
package org.quadrat.results.simulation;

import org.jspecify.annotations.NullMarked;
