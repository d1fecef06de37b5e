package org.quadrat.io;

import java.util.List;
import java.util.Optional;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.geom.GeometryFactory;
import org.locationtech.jts.geom.Polygon;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.space.Areas;
import org.quadrat.core.space.Locations;
import org.quadrat.core.space.Longitudes;

/** A point or a polygon for each row of a table that is to be written, and their coordinate system if it is known. */
public final class Shapes {
    private static final GeometryFactory FACTORY = new GeometryFactory();

    private final Locations points;
    private final Optional<Areas> areas;
    private final Optional<Crs> crs;

    private Shapes(Locations points, Optional<Areas> areas, Optional<Crs> crs) {
        this.points = points;
        this.areas = areas;
        this.crs = crs.or(() -> Optional.of(Crs.WGS84).filter(degrees -> points.isGeographic()));
    }

    public static Shapes of(Locations points, Optional<Crs> crs) {
        return new Shapes(points, Optional.empty(), crs);
    }

    public static Shapes of(Areas areas, Optional<Crs> crs) {
        return new Shapes(areas.centroids(), Optional.of(areas), crs);
    }

    @Internal
    public int size() {
        return points.size();
    }

    @Internal
    public boolean arePolygons() {
        return areas.isPresent();
    }

    @Internal
    public Optional<Crs> crs() {
        return crs;
    }

    /** Polygons always come as multipolygons, so that a layer has one type. In degrees they are cut at 180. */
    @Internal
    public Geometry get(int row) {
        Geometry shape = areas.isPresent()
                ? areas.get().shape(row)
                : FACTORY.createPoint(new Coordinate(points.x(row), points.y(row)));
        if (arePolygons() && points.isGeographic()) {
            shape = Longitudes.cut(shape);
        }
        return shape instanceof Polygon polygon ? FACTORY.createMultiPolygon(new Polygon[] {polygon}) : shape;
    }

    /** The doubts about moving the shapes into longitude and latitude on WGS 84. */
    @Internal
    public List<Notice> noticesInDegrees() {
        return crs.map(own -> own.noticesTowards(Crs.WGS84)).orElse(List.of());
    }

    Shapes inDegrees() {
        Crs from = crs.orElseThrow(() -> new InputException(
                "GeoJSON is always in longitude and latitude, so the coordinate system of these places must be known. Name it, or write a GeoPackage.",
                "crs"));
        return new Shapes(
                from.transform(points, Crs.WGS84),
                areas.map(polygons -> from.transform(polygons, Crs.WGS84)),
                Optional.of(Crs.WGS84));
    }
}
