package org.quadrat.io.internal.geotiff;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.io.Crs;
import org.quadrat.io.internal.crs.EpsgRegister;
import org.quadrat.io.internal.crs.WellKnownText;

/** The coordinate system of a GeoTIFF: an EPSG code, ESRI's text, or the keys of a projection that the file defines itself. */
final class GeoKeys {
    private static final int USER_DEFINED = 32767;
    private static final String ESRI = "ESRI PE String = ";

    private static final int DATUM = 2050;
    private static final int SEMI_MAJOR = 2057;
    private static final int SEMI_MINOR = 2058;
    private static final int INVERSE_FLATTENING = 2059;
    private static final int PRIME_MERIDIAN = 2061;
    private static final int SHIFT = 2062;
    private static final int PROJECTION = 3074;
    private static final int METHOD = 3075;
    private static final int UNIT = 3076;
    private static final int UNIT_SIZE = 3077;

    /** The numbers of the GeoTIFF standard, with the names of well-known text. */
    private static final Map<Integer, String> METHODS = Map.of(
            1,
            "Transverse_Mercator",
            7,
            "Mercator",
            8,
            "Lambert_Conformal_Conic",
            9,
            "Lambert_Conformal_Conic",
            10,
            "Lambert_Azimuthal_Equal_Area",
            11,
            "Albers",
            16,
            "Oblique_Stereographic",
            18,
            "Cassini",
            22,
            "Polyconic",
            24,
            "Sinusoidal");

    /** The keys from 3078 on. A natural origin, a false origin and a centre play the same part. */
    private static final List<String> PARAMETERS = List.of(
            "standard_parallel_1",
            "standard_parallel_2",
            "central_meridian",
            "latitude_of_origin",
            "false_easting",
            "false_northing",
            "central_meridian",
            "latitude_of_origin",
            "false_easting",
            "false_northing",
            "central_meridian",
            "latitude_of_origin",
            "false_easting",
            "false_northing",
            "scale_factor",
            "scale_factor");

    private static final Map<Integer, Double> METRES = Map.of(0, 1.0, 9001, 1.0, 9002, 0.3048, 9003, 1200.0 / 3937);

    private final TiffTags tags;

    GeoKeys(TiffTags tags) {
        this.tags = tags;
    }

    Optional<Crs> crs(Path file, List<Notice> notices) {
        boolean degrees = tags.geoKey(TiffTags.MODEL_TYPE) == 2;
        int code = tags.geoKey(degrees ? TiffTags.GEOGRAPHIC_SYSTEM : TiffTags.PROJECTED_SYSTEM);
        if (code > 0 && code < USER_DEFINED) {
            return Optional.of(new Crs(code, "", degrees));
        }
        Optional<String> text = esri().or(() -> degrees ? geographic() : projected());
        if (text.isPresent()) {
            return text.map(Crs::parse);
        }
        if (degrees || code == USER_DEFINED) {
            notices.add(Notice.warning(file + " has a coordinate system without an EPSG code. It is taken to be "
                    + (degrees ? "WGS 84." : "that of the other files.")));
        }
        return Optional.of(Crs.WGS84).filter(crs -> degrees);
    }

    private Optional<String> esri() {
        return Stream.of(tags.text(TiffTags.GEO_TEXTS).split("\\|", -1))
                .filter(text -> text.startsWith(ESRI) && !WellKnownText.isLocal(text.substring(ESRI.length())))
                .map(text -> text.substring(ESRI.length()))
                .findFirst();
    }

    private double number(int key, double otherwise) {
        double[] values = tags.geoNumbers(key);
        return values.length > 0 ? values[0] : otherwise;
    }

    /** A known datum is found again by its name, and then brings its own ellipsoid. */
    private Optional<String> geographic() {
        Optional<String> name = EpsgRegister.nameOf(tags.geoKey(TiffTags.GEOGRAPHIC_SYSTEM))
                .or(() -> EpsgRegister.nameOf(tags.geoKey(DATUM) - 2000));
        double major = number(SEMI_MAJOR, name.isPresent() ? 6_378_137 : Double.NaN);
        double minor = number(SEMI_MINOR, major);
        double inverse = number(INVERSE_FLATTENING, minor == major ? 0 : major / (major - minor));
        String shift =
                Arrays.stream(tags.geoNumbers(SHIFT)).mapToObj(Text::exact).collect(Collectors.joining(","));
        String datum = name.orElse("unnamed datum");
        return Double.isNaN(major)
                ? Optional.empty()
                : Optional.of("GEOGCS[\"" + datum + "\",DATUM[\"" + datum + "\",SPHEROID[\"\"," + major + "," + inverse
                        + "]" + (shift.isEmpty() ? "" : ",TOWGS84[" + shift + "]") + "],PRIMEM[\"\","
                        + number(PRIME_MERIDIAN, 0) + "]]");
    }

    private Optional<String> projected() {
        Map<String, Double> parameters = new LinkedHashMap<>();
        String method = METHODS.get(tags.geoKey(METHOD));
        // The projections 16001 to 16060 are the northern zones of UTM, and 16101 to 16160 the southern.
        int zone = tags.geoKey(PROJECTION) % 100;
        int half = tags.geoKey(PROJECTION) / 100 - 160;
        if (method == null && zone >= 1 && zone <= 60 && (half == 0 || half == 1)) {
            method = METHODS.get(1);
            parameters.put("central_meridian", 6.0 * zone - 183);
            parameters.put("scale_factor", 0.9996);
            parameters.put("false_easting", 500_000.0);
            parameters.put("false_northing", 1e7 * half);
        }
        for (int k = 0; k < PARAMETERS.size(); k++) {
            for (double value : tags.geoNumbers(UNIT_SIZE + 1 + k)) {
                parameters.put(PARAMETERS.get(k), value);
            }
        }
        double metres = METRES.getOrDefault(tags.geoKey(UNIT), number(UNIT_SIZE, Double.NaN));
        if (method == null || Double.isNaN(metres)) {
            return Optional.empty();
        }
        String rest = ",PROJECTION[\"" + method + "\"]"
                + parameters.entrySet().stream()
                        .map(each -> ",PARAMETER[\"" + each.getKey() + "\"," + each.getValue() + "]")
                        .collect(Collectors.joining())
                + ",UNIT[\"\"," + metres + "]]";
        return geographic().map(base -> "PROJCS[\"the raster's own projection\"," + base + rest);
    }
}
