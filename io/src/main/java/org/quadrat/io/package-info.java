/** Reading users' files into tables, and writing results so that a failure leaves nothing half done. */
@NullMarked
package org.quadrat.io;

import org.jspecify.annotations.NullMarked;
