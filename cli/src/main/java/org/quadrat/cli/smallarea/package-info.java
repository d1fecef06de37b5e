/** The commands for small areas. Not an API. */
@NullMarked
package org.quadrat.cli.smallarea;

import org.jspecify.annotations.NullMarked;
