/**
 * Reports as single HTML files that need no network. Charts are SVG and their text is set by the browser, so they need
 * no font on the machine that makes them, and show any script correctly.
 */
@NullMarked
package org.quadrat.io.report;

import org.jspecify.annotations.NullMarked;
