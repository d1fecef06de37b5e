/**
 * The tests that stand behind the mark {@code publishable}, as far as area-level and unit-level models share them. Not
 * public interface.
 *
 * <p>A check fails only if a flaw is both clear, beside its standard error, and large enough to matter.
 */
@NullMarked
package org.quadrat.smallarea.internal.checks;

import org.jspecify.annotations.NullMarked;
