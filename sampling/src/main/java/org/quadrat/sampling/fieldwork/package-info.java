/**
 * A sample's way to the field and back. A {@link org.quadrat.sampling.fieldwork.SampleDrawer} draws it from a frame, and
 * its {@link org.quadrat.sampling.fieldwork.DrawnDesign} lists every chosen unit under its identifier. When the rows come
 * back re-sorted, incomplete or with substitutes, that design is matched to them again. A sample that was drawn elsewhere
 * is described by its {@link org.quadrat.sampling.fieldwork.DesignColumns} instead.
 *
 * <p>Where the frame has only clusters, a {@link org.quadrat.sampling.fieldwork.ListingDrawer} draws households from the
 * field's listing of the chosen ones. {@link org.quadrat.sampling.fieldwork.NextRound} continues a rotating panel.
 */
@NullMarked
package org.quadrat.sampling.fieldwork;

import org.jspecify.annotations.NullMarked;
