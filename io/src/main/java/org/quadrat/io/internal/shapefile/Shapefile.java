package org.quadrat.io.internal.shapefile;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.locationtech.jts.geom.Geometry;
import org.quadrat.core.InputException;
import org.quadrat.io.Crs;
import org.quadrat.io.FileContents;
import org.quadrat.io.ReadOptions;
import org.quadrat.io.internal.InputFiles;
import org.quadrat.io.internal.binary.Archive;
import org.quadrat.io.internal.binary.Bytes;
import org.quadrat.io.internal.crs.WellKnownText;
import org.quadrat.io.internal.dbase.DbaseFile;
import org.quadrat.io.internal.features.Features;

/** Reads a shapefile of points or polygons, loose or zipped, with its .dbf, and its .prj and .cpg if it has them. */
public final class Shapefile {
    private Shapefile() {}

    /** Gives the part with an ending such as "dbf", if there is one. */
    private interface Parts {
        Optional<Bytes> get(String ending) throws IOException;
    }

    public static FileContents read(Path file, ReadOptions options) throws IOException {
        return read(file, new Bytes(file), options, ending -> {
            Optional<Path> found = InputFiles.companion(file, ending);
            return found.isPresent() ? Optional.of(new Bytes(found.get())) : Optional.empty();
        });
    }

    /** Each shapefile in the archive is a layer. */
    public static FileContents readZipped(Path file, ReadOptions options) throws IOException {
        try (Archive archive = new Archive(file)) {
            List<String> stems = archive.names().stream()
                    .filter(name -> name.matches("(?is).*\\.shp"))
                    .map(name -> name.substring(0, name.length() - ".shp".length()))
                    .toList();
            List<String> layers = stems.stream()
                    .map(stem -> stem.substring(stem.lastIndexOf('/') + 1))
                    .toList();
            return options.readOneOf(file, Set.copyOf(layers).size() == layers.size() ? layers : stems, layer -> {
                Parts parts = ending -> archive.bytes(stems.get(layer) + "." + ending);
                return read(file, parts.get("shp").orElseThrow(), options, parts);
            });
        }
    }

    private static FileContents read(Path file, Bytes geometry, ReadOptions options, Parts parts) throws IOException {
        Bytes attributes = parts.get("dbf")
                .orElseThrow(() ->
                        new InputException(file + " has no .dbf file beside its .shp, which holds its attributes."));
        List<Geometry> shapes = ShapeRecords.read(file, geometry);
        DbaseFile records = new DbaseFile(file, attributes, parts.get("cpg").flatMap(Bytes::text), options);
        attributes.require(
                records.count() == shapes.size(),
                "it has " + records.count() + " records for " + shapes.size() + " shapes");
        FileContents table = records.read();
        return Features.of(
                table.table(),
                IntStream.range(0, shapes.size())
                        .filter(shape -> !records.isDeleted(shape))
                        .mapToObj(shapes::get)
                        .toList(),
                parts.get("prj")
                        .flatMap(Bytes::text)
                        .filter(system -> !WellKnownText.isLocal(system))
                        .map(Crs::parse),
                table.notices());
    }
}
