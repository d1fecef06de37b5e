/** Tells file formats apart, and hands each file to its reader or writer. */
@NullMarked
package org.quadrat.io.internal.formats;

import org.jspecify.annotations.NullMarked;
