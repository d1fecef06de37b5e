/**
 * Design-based estimation. A {@link org.quadrat.sampling.estimation.SurveyDesign} holds the weights and the stages of
 * selection, with any adjustment of the weights; every statistic gets its variance from it, by linearisation or by
 * replicate weights. Conventions are those of R's survey package unless stated.
 */
@NullMarked
package org.quadrat.sampling.estimation;

import org.jspecify.annotations.NullMarked;
