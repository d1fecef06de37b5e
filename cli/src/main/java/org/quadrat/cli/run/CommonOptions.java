package org.quadrat.cli.run;

import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.table.DecimalMark;
import org.quadrat.io.ReadOptions;
import org.quadrat.results.OutputFormat;
import org.quadrat.results.internal.Version;
import picocli.CommandLine.Option;

/** The options that every command has. */
@Purpose(value = "Every command", options = "--out --force --json --verbose --seed --threads --format")
@Purpose(Purpose.READING)
final class CommonOptions {
    enum Decimal {
        POINT,
        COMMA
    }

    @Option(
            names = "--out",
            paramLabel = "DIR",
            order = 900,
            description = "Folder for the results (default: results/<command>).")
    @Nullable
    Path out;

    @Option(names = "--force", order = 901, description = "Replace earlier results in that folder.")
    boolean force;

    @Option(names = "--json", order = 902, description = "Print summary.json instead of the short summary.")
    boolean json;

    @Option(
            names = "--verbose",
            order = 902,
            description = "Also print the routine notes, which are always in the report.")
    boolean verbose;

    @Option(
            names = "--seed",
            paramLabel = "N",
            order = 903,
            description = "Seed of all random choices (default: a new one, which is printed).")
    @Nullable
    Long seed;

    @Option(
            names = "--threads",
            paramLabel = "N",
            order = 904,
            description = "Threads to use (default: all cores). The results do not depend on it.")
    int threads = Runtime.getRuntime().availableProcessors();

    @Option(
            names = "--as-release",
            hidden = true,
            paramLabel = "VERSION",
            description = "Follow the rules of an earlier release, as a replay does.")
    String release = Version.number();

    @Option(
            names = "--encoding",
            paramLabel = "NAME",
            order = 905,
            description = "Encoding of input that is not Unicode, such as windows-1256.")
    @Nullable
    Charset encoding;

    @Option(
            names = "--decimal",
            paramLabel = "point|comma",
            order = 906,
            description = "The decimal mark, where a value such as 1,234 leaves it in doubt.")
    @Nullable
    Decimal decimal;

    @Option(
            names = {"--sheet", "--layer", "--record"},
            paramLabel = "NAME",
            order = 907,
            description =
                    "The sheet, layer or CSPro record to read, where a file has several (default: the first). FILE#NAME chooses it for one input.")
    @Nullable
    String sheet;

    @Option(names = "--codes", order = 908, description = "Ignore the value labels of Stata, SPSS and CSPro files.")
    boolean codes;

    @Option(
            names = "--as-is",
            order = 908,
            description =
                    "Take the first row for the header and all others for data: look for no titles, notes or totals.")
    boolean asIs;

    @Option(
            names = "--crs",
            paramLabel = "EPSG:N",
            order = 909,
            description = "The coordinate system of inputs that do not state one.")
    @Nullable
    String crs;

    @Option(
            names = "--snap",
            paramLabel = "D",
            order = 910,
            description = "Close gaps of up to D between polygons: in their unit, or in metres for degrees.")
    @Nullable
    Double snap;

    @Option(
            names = "--dictionary",
            paramLabel = "FILE",
            order = 911,
            description = "The CSPro dictionary of fixed-width text (default: the .dcf of the same name).")
    @Nullable
    Path dictionary;

    @Option(
            names = "--format",
            paramLabel = "F",
            split = ",",
            order = 912,
            description = "Also write results as xlsx, parquet, dta, geojson, gpkg or tif, where they suit.")
    List<OutputFormat> formats = new ArrayList<>();

    ReadOptions reading() {
        ReadOptions options =
                encoding == null ? ReadOptions.detect() : ReadOptions.detect().withEncoding(encoding);
        options = sheet == null ? options : options.withSheet(sheet);
        options = snap == null ? options : options.withSnap(snap);
        options = dictionary == null ? options : options.withDictionary(dictionary);
        options = codes ? options.withCodes() : options;
        options = asIs ? options.asIs() : options;
        return decimal == null
                ? options
                : options.withDecimalMark(decimal == Decimal.POINT ? DecimalMark.POINT : DecimalMark.COMMA);
    }
}
