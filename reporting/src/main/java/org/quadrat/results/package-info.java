/**
 * What a result leaves behind. Each subject has a class that turns a result value into {@link
 * org.quadrat.results.Results}: the tables, the stored files, the summary and the report that its command writes.
 */
@NullMarked
package org.quadrat.results;

import org.jspecify.annotations.NullMarked;
