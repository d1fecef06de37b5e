/**
 * What a design is worth. Designs are prepared from a {@link org.quadrat.design.evaluation.Setting}, which has no place
 * for true values, so that the truth cannot leak into them. Only the evaluation sees it.
 */
@NullMarked
package org.quadrat.design.evaluation;

import org.jspecify.annotations.NullMarked;
