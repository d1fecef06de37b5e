/** The commands that try designs out on known truths. Not an API. */
@NullMarked
package org.quadrat.cli.simulation;

import org.jspecify.annotations.NullMarked;
