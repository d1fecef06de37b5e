/** The {@code quadrat} command. Each subcommand reads files, calls the library and writes results. Not an API. */
@NullMarked
package org.quadrat.cli;

import org.jspecify.annotations.NullMarked;
