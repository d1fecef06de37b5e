/**
 * Repeatable parallel work. Long work is cut into pieces, each a pure function of its input, a random stream and its
 * index; results are combined in index order. The number of threads therefore never changes a result.
 */
@NullMarked
package org.quadrat.core.work;

import org.jspecify.annotations.NullMarked;
