/**
 * Estimates from a table of returned rows. A {@link org.quadrat.sampling.analysis.SurveyEstimator} matches the rows to
 * their design, adjusts the weights, and estimates a {@link org.quadrat.sampling.analysis.Measure} in each domain.
 */
@NullMarked
package org.quadrat.sampling.analysis;

import org.jspecify.annotations.NullMarked;
