/**
 * The design of a whole round. A {@link org.quadrat.design.round.SurveyDesigner} maps each variable from last round, and
 * then draws the sample that serves a {@link org.quadrat.design.round.RoundGoal} best under the given {@link
 * org.quadrat.design.round.FieldConditions}.
 */
@NullMarked
package org.quadrat.design.round;

import org.jspecify.annotations.NullMarked;
