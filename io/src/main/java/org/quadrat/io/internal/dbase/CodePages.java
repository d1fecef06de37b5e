package org.quadrat.io.internal.dbase;

import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.quadrat.io.ReadOptions;
import org.quadrat.io.internal.binary.StoredText;

/** The code pages that the language byte of a dBASE header stands for. */
final class CodePages {
    /** Each line is a code page, and then its language bytes in hexadecimal. */
    private static final List<String> TABLE = List.of(
            "437 01 09 0b 0d 0f 11 15 18 19 1b",
            "850 02 0a 0e 10 12 14 16 1a 1d 25 37",
            "1252 03 57 58 59",
            "x-MacRoman 04",
            "865 08 17 66",
            "932 13 7b",
            "863 1c 6c",
            "852 1f 22 23 40 64 87",
            "860 24",
            "866 26 65",
            "936 4d 7a",
            "949 4e 79",
            "950 4f 78",
            "874 50 7c",
            "861 67",
            "737 6a 86",
            "857 6b 88",
            "1255 7d",
            "1256 7e",
            "x-MacCyrillic 96",
            "x-MacCentralEurope 97",
            "x-MacGreek 98",
            "1250 c8",
            "1251 c9",
            "1254 ca",
            "1253 cb",
            "1257 cc");

    private CodePages() {}

    /** A {@code .cpg} file's word comes before the header's. */
    static StoredText text(Path file, Optional<String> cpg, int language, ReadOptions options) {
        Optional<Charset> named = cpg.flatMap(StoredText::charset);
        if (named.isPresent()) {
            return new StoredText(file, named, options);
        }
        String hex = " " + HexFormat.of().toHexDigits((byte) language) + " ";
        String page = TABLE.stream()
                .filter(line -> (line + " ").contains(hex))
                .map(line -> line.substring(0, line.indexOf(' ')))
                .findFirst()
                .orElse("");
        StoredText text = new StoredText(file, StoredText.charset(page), options);
        return page.matches("1252|437|850") ? text.mayBeDefault() : text;
    }
}
