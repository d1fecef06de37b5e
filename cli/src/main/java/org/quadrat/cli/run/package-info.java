/** What every command does around its own work: reading inputs, sharing out work, and publishing results. Not an API. */
@NullMarked
package org.quadrat.cli.run;

import org.jspecify.annotations.NullMarked;
