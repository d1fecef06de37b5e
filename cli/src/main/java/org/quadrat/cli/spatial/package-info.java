/** The commands for frames and their spatial structure. Not an API. */
@NullMarked
package org.quadrat.cli.spatial;

import org.jspecify.annotations.NullMarked;
