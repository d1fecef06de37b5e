package org.quadrat.results;

/** The formats in which a result's tables can be written, besides CSV. */
public enum OutputFormat {
    XLSX,
    PARQUET,
    /** For tables whose rows have places or polygons, as is {@link #GPKG}. */
    GEOJSON,
    GPKG,
    /** For values on a grid. */
    TIF,
    /** For Stata 14 and later. */
    DTA
}
