/** The files that users keep between rounds. Every released version of each opens in every later release. */
@NullMarked
package org.quadrat.results.stored;

import org.jspecify.annotations.NullMarked;
