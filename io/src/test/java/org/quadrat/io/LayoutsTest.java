package org.quadrat.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.InputException;
import org.quadrat.core.table.Table;

/** Tables as people lay them out. A slash ends a row. Each must read alike as CSV, .xlsx and .xls. */
class LayoutsTest {
    private static final List<String> ENDINGS = List.of("csv", "xlsx", "xls");

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "id,a,b/1,2,3/4,5,6//Source: census 1395; id|a|b/1|2|3/4|5|6; rows? of notes",
                "id,a,b/H1,2,3/H2,5,6/* provisional,,/and more,,; id|a|b/H1|2|3/H2|5|6; 2 rows of notes",
                "id,a,b/H1,2,3/H2,5,6/Note:,weighted,; id|a|b/H1|2|3/H2|5|6; of notes",
                "id,a/1,2/4,5/Figures are rounded,; id|a/1|2/4|5; of notes",
                "id,a,b/H1,2,3/H2,5,6//1),provisional,; id|a|b/H1|2|3/H2|5|6; of notes",
                "id,a,b/1,2,3/4,5,6/\u0645\u0646\u0628\u0639: x,,; id|a|b/1|2|3/4|5|6; of notes",
                "id/1/2/Source: the census; id/1/2; of notes",
                "id,money,,w/,in,out,/1,2,3,4/5,6,7,8; id|in|out|w/1|2|3|4/5|6|7|8; 2 rows of header",
                "id,in,,out,/,2019,2020,2019,2020/a,2,3,4,5/b,6,7,8,9; id|in 2019|in 2020|out 2019|out 2020/a|2|3|4|5/b|6|7|8|9; 2 rows of header",
                ",men,,women,/id,n,w,n,w/1,2,3,4,5/2,6,7,8,9; id|men n|men w|women n|women w/1|2|3|4|5/2|6|7|8|9; 2 rows of header",
                "id,a,b/,(kg),(kg)/1,2,3/4,5,6; id|a|b/1|2|3/4|5|6; 2 rows of header",
                "id,a/-,kg/y,2/z,5; id|a/y|2/z|5; 2 rows of header",
                "id,a,b/Household,Income,Size/1,2,3/4,5,6; id|a|b/1|2|3/4|5|6; 2 rows of header",
                "Table 1,,,/area,2019,2020,2021/a,1,2,3/b,4,5,6; area|2019|2020|2021/a|1|2|3/b|4|5|6; 1 title row",
                "Table 1,,,/area,0-14,15-64,65+/a,1,2,3/b,4,5,6; area|0-14|15-64|65+/a|1|2|3/b|4|5|6; 1 title row",
                "id,place,,n/,town,street,/1,x,y,2/2,z,w,3; id|town|street|n/1|x|y|2/2|z|w|3; 2 rows of header",
                "Table 1,,/,1398,1399/a,1,2/b,4,5; |1398|1399/a|1|2/b|4|5; 1 title row",
                "Office,,/Table 1,,/Rials,,/id,a,b/1,2,3/4,5,6/Source: x,,/Note: y,,; id|a|b/1|2|3/4|5|6; 3 title rows.*2 rows of notes",
                // What may be a unit stays, with a warning.
                "id,a,b/x,refused,refused/y,2,3/z,5,6; id|a|b/x|refused|refused/y|2|3/z|5|6; was read as data",
                "id,a,b/x,1,2/Rural,,/z,5,6; id|a|b/x|1|2/Rural||/z|5|6; stayed in the data",
                "id,a/,-/y,2/z,5; id|a/|-/y|2/z|5; stayed in the data",
                "x,1,2/y,3,4; x|1|2/y|3|4; looks like data",
                // What is a unit stays, without one.
                "id,a,b/1,2,3/4,5,6//7,,; id|a|b/1|2|3/4|5|6/7||; ^..$",
                "id,a,b/H1,2,3/H2,5,6/H3,,; id|a|b/H1|2|3/H2|5|6/H3||; ^..$",
                "id,a,b/x,NA,NA/y,2,3/z,5,6; id|a|b/x|NA|NA/y|2|3/z|5|6; ^..$",
                ",a,b/Rome,0.5,x/Oslo,1.5,y; |a|b/Rome|0.5|x/Oslo|1.5|y; ^..$",
                "district name/District 1/District 2; district name/District 1/District 2; ^..$"
            })
    void onlyUnitsBecomeRows(String text, String expected, String notices) throws IOException {
        for (String ending : ENDINGS) {
            Table table = Tables.read(Workbooks.write(folder.resolve("t." + ending), text));

            assertThat(String.join("/", Read.lines(table))).as(ending).isEqualTo(expected);
            assertThat(table.notices().toString()).as(ending).containsPattern(notices);
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "id,a,b/1,2,3/Rural areas,,/4,5,6; more rows follow it",
                "id,a/x,1/y,2/Total,3//Source: z,; sum of other rows",
                "Table 1,,/1,2,3/4,5,6; Add a header"
            })
    void whatCannotBeSkippedSafelyIsRefused(String text, String cause) throws IOException {
        for (String ending : ENDINGS) {
            Path file = Workbooks.write(folder.resolve("t." + ending), text);
            assertThatThrownBy(() -> Tables.read(file))
                    .isInstanceOf(InputException.class)
                    .hasMessageContaining(cause);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "H010000ALI     1000 0/H020001ALI     1037 1",
                "ALI    NORTH/REZA   SOUTH",
                "H1ALIREZA1/H2MOHAMAD2/H3NARGESS3",
                "id a b/1 2 3/4 5 6",
                "0101002345/0101012346"
            })
    void fixedWidthTextIsNotOneColumn(String text) throws IOException {
        Path file = Workbooks.write(folder.resolve("t.dat"), text);
        assertThatThrownBy(() -> Tables.read(file)).hasMessageContaining("fixed-width");
    }

    @Test
    void identifiersThatASpreadsheetRoundedAreReported() throws IOException {
        assertThat(Read.notices(Workbooks.write(folder.resolve("t.csv"), "id,v/1.23457E+15,1e+15/1.23457E+15,2.5E+03")))
                .contains("column 'id'")
                .doesNotContain("'v'");
    }

    @Test
    void noUnitOfAnOrdinaryTableIsLostHoweverManyCellsAreEmpty() throws IOException {
        Random random = new Random(1);
        List<IntFunction<String>> kinds = List.of(
                row -> "" + row,
                row -> "H" + row,
                row -> "" + (2000 + row),
                row -> row + ".5",
                row -> List.of("North", "South", "Far East").get(random.nextInt(3)));
        for (int trial = 0; trial < 400; trial++) {
            List<IntFunction<String>> columns = random.ints(2 + random.nextInt(4), 0, kinds.size())
                    .mapToObj(kinds::get)
                    .toList();
            double empty = random.nextDouble() * 0.7;
            List<String> lines = new ArrayList<>(List.of(
                    IntStream.range(0, columns.size()).mapToObj(c -> "v" + c).collect(Collectors.joining("|"))));
            IntStream.range(0, 1 + random.nextInt(30))
                    .forEach(row -> lines.add(IntStream.range(0, columns.size())
                            .mapToObj(c -> c > 0 && random.nextDouble() < empty
                                    ? ""
                                    : columns.get(c).apply(row))
                            .collect(Collectors.joining("|"))));

            assertThat(Read.lines(Files.write(folder.resolve("t.csv"), lines))).isEqualTo(lines);
        }
    }
}
