/** The commands that design a sample. Not an API. */
@NullMarked
package org.quadrat.cli.design;

import org.jspecify.annotations.NullMarked;
