/** What spatial formats share: the geometry of each feature becomes coordinate columns beside its attributes. */
@NullMarked
package org.quadrat.io.internal.features;

import org.jspecify.annotations.NullMarked;
