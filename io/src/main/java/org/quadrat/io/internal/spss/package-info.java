/** SPSS system files: a dictionary that describes the variables, and then the cases. */
@NullMarked
package org.quadrat.io.internal.spss;

import org.jspecify.annotations.NullMarked;
