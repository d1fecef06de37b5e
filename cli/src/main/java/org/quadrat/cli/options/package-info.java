/** Options that commands of several subjects share. Not an API. */
@NullMarked
package org.quadrat.cli.options;

import org.jspecify.annotations.NullMarked;
