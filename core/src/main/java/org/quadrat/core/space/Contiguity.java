package org.quadrat.core.space;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.operation.distance.IndexedFacetDistance;
import org.locationtech.jts.operation.overlayng.OverlayNG;
import org.locationtech.jts.operation.overlayng.OverlayNGRobust;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;

/** Finds which polygons touch, allowing for borders that were drawn twice. An area's width is the root of its size. */
final class Contiguity {
    /** Gaps and overlaps narrower than this share of the smaller area's width are slivers. */
    private static final double SLIVER = 5e-4;

    /** A gap narrower than this share may be a slip of the pen too, or a street or a river. It draws a warning. */
    private static final double NEAR_MISS = 0.01;

    /**
     * Two areas that meet only at a corner seem to share a border a few gaps long. To count as a side, a shared border
     * must be longer than this many gaps.
     */
    private static final double LEAST_SIDE = 12;

    /** Where the gap that is closed is wide, a side must be only this share of the area's width, or this many gaps. */
    private static final double SURE_SIDE = 0.25;

    private static final double LONGEST_CORNER = 4;

    private final List<Geometry> shapes;
    private final boolean geographic;
    private final double snap;
    private final boolean needsSide;
    private final double[] sizes;
    private final List<IntStream.Builder> links;
    private int snapped;
    private int missed;
    private double closesAll;

    Contiguity(List<Geometry> shapes, boolean geographic, double snap, boolean needsSide) {
        this.shapes = shapes;
        this.geographic = geographic;
        this.snap = snap;
        this.needsSide = needsSide;
        sizes = Vectors.of(shapes.size(), area -> shapes.get(area).getArea());
        links = Stream.generate(IntStream::builder).limit(shapes.size()).toList();
    }

    /** The index gives the areas whose bounding boxes meet a box. */
    Neighbours find(Function<Envelope, IntStream> index) {
        for (int a = 0; a < shapes.size(); a++) {
            Geometry shape = shapes.get(a);
            LocalScale scale = LocalScale.at(shape, geographic);
            double reach = Math.max(snap, NEAR_MISS * Math.sqrt(sizes[a]) * scale.north());
            for (int b : index.apply(scale.around(shape, reach)).toArray()) {
                if (b > a) {
                    compare(a, shape, b, scale);
                }
            }
            // Areas that go right round the world meet again where the longitudes start afresh.
            if (geographic && scale.around(shape, reach).getMaxX() >= 180) {
                Geometry west = shape.copy();
                Longitudes.move(west, -360);
                for (int b : index.apply(scale.around(west, reach)).toArray()) {
                    if (b != a) {
                        compare(a, west, b, scale);
                    }
                }
            }
        }
        return new ListedNeighbours(
                shapes.size(), area -> links.get(area).build().distinct(), notices());
    }

    private void compare(int a, Geometry first, int b, LocalScale scale) {
        double width = Math.sqrt(Math.min(sizes[a], sizes[b]));
        if (width == 0) {
            return;
        }
        if (!areAdjacent(first, shapes.get(b), SLIVER * width, width)) {
            Geometry one = scale.apply(first);
            Geometry other = scale.apply(shapes.get(b));
            double length = width * Math.sqrt(scale.east() * scale.north());
            if (!areAdjacent(one, other, snap, length)) {
                noteNearMiss(one, other, length);
                return;
            }
            snapped++;
        }
        links.get(a).add(b);
        links.get(b).add(a);
    }

    /** Finds a round distance that would link the pair, so that the remedy is known to work. */
    private void noteNearMiss(Geometry first, Geometry second, double width) {
        double widest = NEAR_MISS * width;
        if (widest <= snap || !areAdjacent(first, second, widest, width)) {
            return;
        }
        double enough = roundedUp(Math.max(IndexedFacetDistance.distance(first, second), SLIVER * width));
        while (enough < widest && !areAdjacent(first, second, enough, width)) {
            enough = roundedUp(1.4 * enough);
        }
        missed++;
        closesAll = Math.max(closesAll, enough);
    }

    private static double roundedUp(double distance) {
        return BigDecimal.valueOf(distance)
                .round(new MathContext(1, RoundingMode.UP))
                .doubleValue();
    }

    private List<Notice> notices() {
        List<Notice> notices = new ArrayList<>();
        if (snapped > 0) {
            notices.add(Notice.approximation("Closing gaps of up to " + Text.rounded(snap) + (geographic ? " m" : "")
                    + " made neighbours of " + Text.count(snapped, "more pair") + " of areas."));
        }
        if (missed > 0) {
            notices.add(Notice.warning("Only a narrow gap parts " + Text.count(missed, "pair")
                    + " of areas, which are not counted as neighbours. If their borders are meant to meet, snap them"
                    + Settings.see("snap") + " by "
                    + BigDecimal.valueOf(closesAll).stripTrailingZeros().toPlainString() + "."));
        }
        return notices;
    }

    private static Envelope widened(Geometry shape, double margin) {
        return new LocalScale(1, 1).around(shape, margin);
    }

    private boolean areAdjacent(Geometry first, Geometry second, double gap, double width) {
        if (!(gap > 0) || !widened(first, gap).intersects(second.getEnvelopeInternal())) {
            return false;
        }
        if (IndexedFacetDistance.distance(first, second) > gap) {
            // Their borders stay apart, so they are neighbours only if one lies inside the other.
            return first.intersects(second);
        }
        if (!needsSide) {
            return true;
        }
        double side = Math.min(LEAST_SIDE * gap, Math.max(LONGEST_CORNER * gap, SURE_SIDE * width));
        Geometry near = OverlayNGRobust.overlay(
                        second.getBoundary(),
                        first.getFactory().toGeometry(widened(first, 2 * gap)),
                        OverlayNG.INTERSECTION)
                .buffer(gap, 2);
        return OverlayNGRobust.overlay(first.getBoundary(), near, OverlayNG.INTERSECTION)
                                .getLength()
                        > side
                || OverlayNGRobust.overlay(first, second, OverlayNG.INTERSECTION)
                                .getLength()
                        > 2 * side;
    }
}
