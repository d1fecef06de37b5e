/** Delimited text, which states nothing about itself, so that its separator, header and decimal mark are detected. */
@NullMarked
package org.quadrat.io.internal.delimited;

import org.jspecify.annotations.NullMarked;
