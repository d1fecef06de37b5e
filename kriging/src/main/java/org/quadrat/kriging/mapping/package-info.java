/**
 * From observations to a map in one step. A {@link org.quadrat.kriging.mapping.Mapper} fits a variogram, or takes a given
 * one, and prepares kriging with it.
 */
@NullMarked
package org.quadrat.kriging.mapping;

import org.jspecify.annotations.NullMarked;
