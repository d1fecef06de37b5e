/**
 * Hierarchical Bayes models whose chains need no tuning. Every model is a latent Gaussian one: coefficients and effects
 * are jointly normal given a few variances, and are updated together, on sparse matrices.
 */
@NullMarked
package org.quadrat.smallarea.bayes;

import org.jspecify.annotations.NullMarked;
