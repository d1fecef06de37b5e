package org.quadrat.io.internal.formats;

import java.nio.file.Path;
import org.quadrat.core.InputException;

/** The large libraries that only one format needs, and that a project may therefore exclude. */
enum OptionalLibrary {
    DUCKDB("Parquet", "org.duckdb:duckdb_jdbc", "org/duckdb/DuckDBDriver.class"),
    SQLITE("GeoPackage", "org.xerial:sqlite-jdbc", "org/sqlite/SQLiteConfig.class"),
    POI("Excel 97-2003", "org.apache.poi:poi", "org/apache/poi/hssf/record/Record.class");

    private final String format;
    private final String artifact;
    private final String classFile;

    OptionalLibrary(String format, String artifact, String classFile) {
        this.format = format;
        this.artifact = artifact;
        this.classFile = classFile;
    }

    void require(Path file) {
        if (OptionalLibrary.class.getClassLoader().getResource(classFile) == null) {
            throw new InputException(file + ": the " + format + " format needs the library " + artifact
                    + ", which is not on the class path. Add it to your project, or use CSV.");
        }
    }
}
