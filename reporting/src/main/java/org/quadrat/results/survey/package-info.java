/** The results of sizing a round, of drawing it, and of estimating from it. */
@NullMarked
package org.quadrat.results.survey;

import org.jspecify.annotations.NullMarked;
