/** The commands that size, draw and analyse a round. Not an API. */
@NullMarked
package org.quadrat.cli.survey;

import org.jspecify.annotations.NullMarked;
