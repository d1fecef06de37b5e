/** SAS data sets and transport files. Value labels live in separate catalogues, and are not read. */
@NullMarked
package org.quadrat.io.internal.sas;

import org.jspecify.annotations.NullMarked;
