/** Tests of whether neighbours resemble each other more than chance would have it. */
@NullMarked
package org.quadrat.kriging.autocorrelation;

import org.jspecify.annotations.NullMarked;
