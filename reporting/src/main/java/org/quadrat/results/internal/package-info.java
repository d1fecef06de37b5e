/** Helpers that the subjects of this module share. Not an API. */
@NullMarked
package org.quadrat.results.internal;

import org.jspecify.annotations.NullMarked;
