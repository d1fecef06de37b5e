/** The scales on which a poverty map models welfare. */
@NullMarked
package org.quadrat.smallarea.internal.scale;

import org.jspecify.annotations.NullMarked;
