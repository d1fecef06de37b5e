package org.quadrat.io.report;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.Geometry;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.space.Areas;

/** A choropleth. Areas without a value are grey. */
public final class AreaMap implements Figure {
    private final String title;
    private final Areas areas;
    private final List<String> names;
    private final double[] values;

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

    @Override
    public String html() {
        List<Geometry> shapes =
                IntStream.range(0, areas.size()).mapToObj(areas::shape).toList();
        Envelope box = new Envelope();
        shapes.forEach(shape -> box.expandToInclude(shape.getEnvelopeInternal()));
        Viewport view =
                Viewport.around(box.getMinX(), box.getMinY(), box.getMaxX(), box.getMaxY(), areas.isGeographic());
        double[] known = Arrays.stream(values).filter(Double::isFinite).toArray();
        Classes classes = known.length > 0 ? Classes.ofValues(known) : new Classes(unit -> Palette.FAINT, "");
        Svg svg = view.canvas(title);
        for (int area = 0, k = 0; area < shapes.size(); area++) {
            boolean hasValue = Double.isFinite(values[area]);
            svg.region(
                    outline(shapes.get(area), view),
                    hasValue ? classes.colourOfUnit().applyAsInt(k++) : Palette.FAINT,
                    names.get(area) + (hasValue ? ": " + Text.rounded(values[area]) : ""));
        }
        return Html.figure(title, svg.finish() + classes.legend());
    }

    /** Points within a pixel of the last one drawn are skipped, which keeps detailed borders small. */
    private static String outline(Geometry shape, Viewport view) {
        StringBuilder path = new StringBuilder();
        Geometry rings = shape.getBoundary();
        for (int r = 0; r < rings.getNumGeometries(); r++) {
            Coordinate last = null;
            for (Coordinate point : rings.getGeometryN(r).getCoordinates()) {
                Coordinate pixel = new Coordinate(view.x(point.x), view.y(point.y));
                if (last == null || pixel.distance(last) > 0.7) {
                    path.append(last == null ? 'M' : ' ')
                            .append(Svg.number(pixel.x))
                            .append(',')
                            .append(Svg.number(pixel.y));
                    last = pixel;
                }
            }
            path.append('Z');
        }
        return path.toString();
    }
}
