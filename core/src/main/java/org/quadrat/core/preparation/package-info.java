/** What comes between a survey file and its use: joins, missing codes, derived columns and conditions. */
@NullMarked
package org.quadrat.core.preparation;

import org.jspecify.annotations.NullMarked;
