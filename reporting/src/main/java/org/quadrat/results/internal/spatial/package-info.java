/** The parts of reports that show variograms and maps, which several subjects use. Not an API. */
@NullMarked
package org.quadrat.results.internal.spatial;

import org.jspecify.annotations.NullMarked;
