/** What binary formats share: a cursor that trusts no stated length, the decoding of stored text, and value labels. */
@NullMarked
package org.quadrat.io.internal.binary;

import org.jspecify.annotations.NullMarked;
