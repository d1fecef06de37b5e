/** Where units are, and which are next to which. */
@NullMarked
package org.quadrat.core.space;

import org.jspecify.annotations.NullMarked;
