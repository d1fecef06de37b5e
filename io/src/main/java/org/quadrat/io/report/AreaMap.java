package org.quadrat.io.report;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.Geometry;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.space.Areas;
import org.quadrat.io.Crs;

/** A choropleth. Areas without a value are grey. */
public final class AreaMap extends CopyOnChange<AreaMap> implements Figure {

    /** The mean width of a name's letters, in pixels. */
    private static final double LETTER = 5.9;

    /** The most points of all outlines together. Borders are drawn as finely as that allows, so that they bear zooming. */
    private static final int MOST_POINTS = 50_000;

    private final String title;
    private final Areas areas;
    private final List<String> names;
    private final double[] values;
    private boolean percent;
    private List<String> captions = List.of();
    private List<String> details = List.of();
    private IntPredicate hatched = area -> false;

    private AreaMap(String title, Areas areas, List<String> names, double[] values) {
        this.title = title;
        this.areas = areas;
        this.names = List.copyOf(names);
        this.values = values.clone();
    }

    /** NaN marks an area without a value. A name is shown when the pointer rests on its area. */
    public static AreaMap of(String title, Areas areas, List<String> names, double[] values) {
        Require.sameSize(areas.size(), values.length, "values");
        Require.sameSize(areas.size(), names.size(), "names");
        return new AreaMap(title, areas, names, values);
    }

    /** Shows the values as percentages, as suits shares and CVs. */
    public AreaMap inPercent() {
        return changed(copy -> copy.percent = true);
    }

    /** Writes a short name on each area, wherever it fits. */
    public AreaMap withCaptions(List<String> texts) {
        Require.sameSize(values.length, texts.size(), "captions");
        return changed(copy -> copy.captions = List.copyOf(texts));
    }

    /** Adds a line, such as an interval, to what a reader sees on pointing at each area. */
    public AreaMap withDetails(List<String> texts) {
        Require.sameSize(values.length, texts.size(), "details");
        return changed(copy -> copy.details = List.copyOf(texts));
    }

    /** Hatches the areas, numbered from 0, whose figures are not fit to publish. */
    public AreaMap withUnpublishable(IntPredicate isUnpublishable) {
        return changed(copy -> copy.hatched = isUnpublishable);
    }

    @Override
    public String html() {
        return html(Optional.empty());
    }

    /** With the system of planar coordinates, the scale is in kilometres. */
    String html(Optional<Crs> system) {
        List<Geometry> shapes =
                IntStream.range(0, areas.size()).mapToObj(areas::shape).toList();
        Envelope box = new Envelope();
        shapes.forEach(shape -> box.expandToInclude(shape.getEnvelopeInternal()));
        Viewport view =
                Viewport.around(box.getMinX(), box.getMinY(), box.getMaxX(), box.getMaxY(), areas.isGeographic());
        double[] known = Arrays.stream(values).filter(Double::isFinite).toArray();
        Classes classes = known.length > 0 ? Classes.ofValues(known, percent) : new Classes(unit -> Palette.FAINT, "");
        Svg svg = view.canvas(title, system);
        double perimeter = shapes.stream().mapToDouble(Geometry::getLength).sum() * view.yScale();
        double tolerance = shapes.stream().mapToInt(Geometry::getNumPoints).sum() <= MOST_POINTS
                ? 0
                : Math.min(1, perimeter / MOST_POINTS);
        StringBuilder struck = new StringBuilder();
        for (int area = 0, k = 0; area < shapes.size(); area++) {
            boolean hasValue = Double.isFinite(values[area]);
            String outline = outline(shapes.get(area), view, tolerance);
            svg.region(outline, hasValue ? classes.colourOfUnit().applyAsInt(k++) : Palette.FAINT, tip(area));
            struck.append(hatched.test(area) ? outline : "");
        }
        if (!struck.isEmpty()) {
            svg.hatch(struck.toString(), Integer.toHexString(Objects.hash(title, Arrays.hashCode(values))));
        }
        for (int area = 0; area < captions.size(); area++) {
            caption(svg, captions.get(area), shapes.get(area), view);
        }
        return Html.map(
                title,
                svg.finish()
                        + classes.legend()
                        + (struck.isEmpty()
                                ? ""
                                : "<div style=\"font-size:12px\">&#9640; Hatched areas are not fit to publish.</div>"));
    }

    private String tip(int area) {
        return names.get(area)
                + (Double.isFinite(values[area]) ? "\n" + title + ": " + Html.number(values[area], percent) : "")
                + (details.isEmpty() || details.get(area).isEmpty() ? "" : "\n" + details.get(area))
                + (hatched.test(area) ? "\nNot fit to publish" : "");
    }

    /** An area has room for a name that is as long as a square of its size is wide. */
    private static void caption(Svg svg, String text, Geometry shape, Viewport view) {
        double width = Math.sqrt(shape.getArea() * view.xScale() * view.yScale());
        if (!text.isEmpty() && width > 0) {
            Coordinate inside = shape.getInteriorPoint().getCoordinate();
            svg.name(view.x(inside.x), view.y(inside.y), text, LETTER * text.length() / width);
        }
    }

    /** Points within the tolerance of the last one drawn are skipped, which keeps detailed borders small. A small area gets a finer tolerance and more digits, so that it keeps its shape when zoomed. */
    private static String outline(Geometry shape, Viewport view, double tolerance) {
        StringBuilder path = new StringBuilder();
        double width = shape.getEnvelopeInternal().getDiameter() * view.xScale();
        double least = Math.min(Math.max(0.1, tolerance), width / 10);
        double digits = width > 10 ? 10 : width > 1 ? 100 : 10_000;
        Geometry rings = shape.getBoundary();
        for (int r = 0; r < rings.getNumGeometries(); r++) {
            Coordinate last = null;
            for (Coordinate point : rings.getGeometryN(r).getCoordinates()) {
                Coordinate pixel = new Coordinate(view.x(point.x), view.y(point.y));
                if (last == null || pixel.distance(last) > least) {
                    path.append(last == null ? 'M' : ' ')
                            .append(Text.exact(Math.round(digits * pixel.x) / digits))
                            .append(',')
                            .append(Text.exact(Math.round(digits * pixel.y) / digits));
                    last = pixel;
                }
            }
            path.append('Z');
        }
        return path.toString();
    }
}
