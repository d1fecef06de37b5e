/** Fixed-width text, as a CSPro data dictionary describes it. Each type of record is a table of its own. */
@NullMarked
package org.quadrat.io.internal.cspro;

import org.jspecify.annotations.NullMarked;
