/** What the trials of small-area methods on repeated samples share: drawing the samples, and scoring the figures. */
@NullMarked
package org.quadrat.smallarea.internal.validation;

import org.jspecify.annotations.NullMarked;
