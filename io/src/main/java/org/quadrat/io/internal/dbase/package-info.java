/** dBASE tables, alone or as a shapefile's attributes. */
@NullMarked
package org.quadrat.io.internal.dbase;

import org.jspecify.annotations.NullMarked;
