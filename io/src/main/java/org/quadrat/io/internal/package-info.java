/** File handling that the commands share with the readers. Not public interface. */
@NullMarked
package org.quadrat.io.internal;

import org.jspecify.annotations.NullMarked;
