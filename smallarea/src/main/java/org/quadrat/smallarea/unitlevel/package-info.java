/**
 * Models of the sampled units themselves: y = x'β + u + k·e, with an effect u for each area (Battese, Harter and Fuller
 * 1988). With the areas' covariate means that gives their means; with a census, their poverty and inequality.
 */
@NullMarked
package org.quadrat.smallarea.unitlevel;

import org.jspecify.annotations.NullMarked;
