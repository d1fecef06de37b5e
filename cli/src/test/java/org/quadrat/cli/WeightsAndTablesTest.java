package org.quadrat.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.io.Tables;

class WeightsAndTablesTest extends CommandLineCase {
    private static final String ROUND = "../examples/round/";
    private static final String COLUMNS = " --weight weight --strata zone --cluster block";
    private static final String STORED = "src/test/resources/stored/v2/weighted/";

    private static void assertSameEstimate(JsonObject actual, double value, double standardError) {
        assertThat(actual.get("estimate").getAsDouble()).isCloseTo(value, withinPercentage(1e-8));
        assertThat(actual.get("se").getAsDouble()).isCloseTo(standardError, withinPercentage(1e-8));
    }

    @Test
    void aDwellingThatFallsVacantStaysInThePanel() throws IOException {
        double[] before = Vectors.of(200, i -> 500 + 37 * (i % 11));
        double[] after = Vectors.of(200, i -> i % 10 == 0 ? 0 : before[i] + i % 7);
        Table homes =
                Table.ofRows("homes", 200).with("id", Vectors.indices(200)).with("w", Vectors.of(200, i -> 100));
        write("a.csv", homes.with("rent", before));
        write(
                "b.csv",
                homes.with("rent", after)
                        .with(
                                "status",
                                IntStream.range(0, 200)
                                        .mapToObj(i -> i % 10 == 0 ? "ineligible" : "respondent")
                                        .toList()));
        succeed("a", "weight @a.csv --weight w");
        succeed("b", "weight @b.csv --weight w --status status");
        succeed(
                "c",
                "estimate @b/sample.csv --design @b/design.json --y rent --statistic total --compare @a/sample.csv");
        assertThat(table("c/changes.csv").numbers("se")[0])
                .isCloseTo(
                        100 * Math.sqrt(200 * Vectors.variance(Vectors.of(200, i -> after[i] - before[i]))),
                        withinPercentage(1e-8));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void relativePovertyOfRoundedIncomesIsNotPublishable(boolean rounded) throws IOException {
        double[] incomes = Vectors.of(1000, i -> 200 + 1.3 * i);
        write(
                "s.csv",
                Table.ofRows("s", 1000)
                        .with("w", Vectors.of(1000, i -> 50))
                        .with(
                                "income",
                                Vectors.of(1000, i -> rounded ? 250 * Math.rint(incomes[i] / 250) : incomes[i])));
        succeed("e", "estimate @s.csv --weight w --y income --statistic poverty-rate --poverty-line 60%median");
        assertThat(table("e/estimates.csv").column("publishable").label(0)).isEqualTo(rounded ? "no" : "yes");
    }

    @Test
    void replicatesOfAnotherKindThanStatedAreNoticed() throws IOException {
        Table sample = Table.ofRows("s", 40).with("w", Vectors.of(40, i -> 10)).with("y", Vectors.of(40, Math::sin));
        for (int r = 0; r < 40; r++) {
            int dropped = r;
            // A jackknife of pairs in which calibration has moved every weight a little, and Fay's half-samples.
            sample = sample.with(
                            "jk" + r,
                            Vectors.of(
                                    40,
                                    i -> (i == dropped ? 0 : i / 2 == dropped / 2 ? 20 : 10)
                                            * (1 + 0.03 * Math.sin(i + dropped))))
                    .with("fay" + r, Vectors.of(40, i -> (i + Integer.bitCount(dropped & (i / 2))) % 2 == 0 ? 5 : 15));
        }
        write("s.csv", sample);
        String command = "estimate @s.csv --weight w --y y --replicate-weights ";
        refuse(command + "jk* --replicate-type jackknife", "has strata");
        assertThat(succeed("b", command + "fay* --replicate-type brr")
                        .get("warnings")
                        .toString())
                .contains("0.25 times as much as they should");
        assertThat(table("b/estimates.csv").column("publishable").label(0)).isEqualTo("no");
        succeed("e", command + "fay* --replicate-type fay");
    }

    /** The file is never rewritten. It holds every kind of step, and the standard error is the one that it gave when it was stored. */
    @Test
    void aStoredWeightedDesignOpens() throws IOException {
        Table sample = Tables.read(Path.of(STORED, "sample.csv"));
        assertSameEstimate(
                succeed(
                        "e",
                        "estimate " + STORED + "sample.csv --y income --statistic total --design " + STORED
                                + "design.json"),
                Vectors.dot(sample.numbers("final_weight"), sample.numbers("income")),
                6355755.704480906);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "--method pivotal",
                "--method balanced --balance area",
                "--method systematic --sort area",
                "--method heis --cluster block"
            })
    void weightingFirstChangesNothingWhereUnitsAreOnlyAbsent(String method) throws IOException {
        write("frame.csv", lucas("population.csv", 10));
        succeed("d", "draw @frame.csv --n 90 --seed 2 " + method);
        write(
                "back.csv",
                table("d/sample.csv")
                        .select(IntStream.range(0, 80).map(row -> 83 - row).toArray()));
        JsonObject direct = succeed("direct", "estimate @back.csv --design @d/design.json --y price --statistic total");
        succeed("w", "weight @back.csv --design @d/design.json");
        assertSameEstimate(
                succeed("e", "estimate @w/sample.csv --design @w/design.json --y price --statistic total"),
                direct.get("estimate").getAsDouble(),
                direct.get("se").getAsDouble());
    }

    @Test
    void aPanelsChangeComesFromItsTwoDesigns() throws IOException {
        write("frame.csv", lucas("population.csv", 5));
        succeed("1", "draw @frame.csv --method heis --cluster block --n 240 --seed 1");
        succeed("2", "draw @frame.csv --previous @1/design.json");
        JsonObject later =
                succeed("e", "estimate @2/sample.csv --design @2/design.json --y price --compare @1/sample.csv");
        assertThat(later.get("approximations").toString()).contains("share 40 of the later round's 40");
        assertThat(table("e/changes.csv").numbers("se")[0])
                .isPositive()
                .isLessThan(later.get("se").getAsDouble());
    }

    @Test
    void aWeightedRoundRefusesWhatWouldUndoItsWeights() throws IOException {
        succeed("w", "weight " + ROUND + "returns.csv --status outcome" + COLUMNS);
        write("part.csv", table("w/sample.csv").where("zone", "east"));
        refuse("estimate @part.csv --design @w/design.json --y income", "lacks", "--by");
        refuse("estimate " + ROUND + "returns.csv --design @w/design.json --y income", "only respondents");
        refuse("estimate @w/sample.csv --design @w/design.json --y income --nonresponse all", "final");
        refuse("weight @w/sample.csv --design @w/design.json", "weighted already");
        refuse(
                "estimate " + ROUND + "returns.csv --y income --compare " + ROUND + "earlier.csv --calibrate " + ROUND
                        + "totals.csv" + COLUMNS,
                "same totals");
    }

    @Test
    void theWorkbookHoldsTheEstimatesAndMarksTheWeakOnes() throws IOException {
        succeed("e", "estimate " + ROUND + "returns.csv --y income,tenure --by zone,built --margins" + COLUMNS);
        Table income = table("e/estimates.csv").where("variable", "income");
        assertThat(income.columnNames())
                .endsWith(
                        "variance",
                        "zone",
                        "built",
                        "measure",
                        "variable",
                        "level",
                        "df",
                        "clusters",
                        "publishable",
                        "reason");
        assertThat(income.groups("publishable").labels()).containsExactly("no", "yes");
        try (ReadableWorkbook workbook =
                new ReadableWorkbook(folder.resolve("e/tables.xlsx").toFile(), new ReadingOptions(true, false))) {
            assertThat(workbook.getSheets().map(sheet -> sheet.getName()))
                    .containsExactly("1 income", "2 tenure free", "3 tenure own", "4 tenure rent", "Notes");
            List<Row> rows = workbook.getFirstSheet().read();
            List<String> across = rows.get(1).stream()
                    .map(cell -> cell == null ? "" : cell.getText())
                    .toList();
            assertThat(across.get(1)).isEqualTo("Total");
            assertThat(rows.get(3).getCellText(0)).isEqualTo("Total");
            for (int k = 0; k < income.rowCount(); k++) {
                String zone = income.column("zone").label(k).replace("all", "Total");
                var cell = rows.stream()
                        .filter(row -> row.getCellText(0).equals(zone))
                        .findFirst()
                        .orElseThrow()
                        .getCell(across.indexOf(income.column("built").label(k).replace("all", "Total")));
                assertThat(cell.asNumber().doubleValue()).isEqualTo(income.numbers("estimate")[k]);
                assertThat(cell.getDataFormatString().contains("("))
                        .isEqualTo(income.column("publishable").label(k).equals("no"));
            }
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "estimates.csv | estimate FILE --y income,tenure",
                "estimates.csv | estimate FILE --y income --statistic quantile --quantile 0.25,0.5",
                "estimates.csv | estimate FILE --y income --statistic quintile-ratio --variance jackknife",
                "changes.csv | estimate FILE --y income --compare ../examples/round/earlier.csv",
                "differences.csv | estimate FILE --y income --by zone --differences",
                "coefficients.csv | regress FILE --formula income~area"
            })
    void theConfidenceLevelReachesEveryInterval(String file, String command) throws IOException {
        String usual = command.replace("FILE", ROUND + "returns.csv") + COLUMNS;
        succeed("95", usual);
        succeed("80", usual + " --confidence 0.8");
        Table wide = table("95/" + file);
        Table narrow = table("80/" + file);
        for (int row = 0; row < wide.rowCount(); row++) {
            assertThat(narrow.numbers("lower")[row]).isGreaterThan(wide.numbers("lower")[row]);
            assertThat(narrow.numbers("upper")[row]).isLessThan(wide.numbers("upper")[row]);
        }
        assertThat(narrow.numbers("se")).containsExactly(wide.numbers("se"));
        assertThat(Files.readString(folder.resolve("80/report.html")))
                .contains("80%")
                .doesNotContain("95% interval");
    }

    private static final String FILE =
            "../examples/survey/households.dta --weight weight --strata region --cluster psu --missing income=-9";

    @Test
    void aYearbookHasItsContentsAndReplays() throws IOException {
        write("list.csv", "title,variables,domains,condition/Tenure,tenure,region,/,income,,size > 2");
        JsonObject summary = succeed("y", "estimate " + FILE + " --tables @list.csv --show n --suppress 9");
        assertThat(summary.get("warnings").toString()).doesNotContain("Refused");
        try (ReadableWorkbook workbook =
                new ReadableWorkbook(folder.resolve("y/tables.xlsx").toFile())) {
            assertThat(workbook.getFirstSheet().read().stream().skip(1).map(row -> row.getCellText(1)))
                    .containsExactly("Tenure", "Mean of Monthly household income, where size > 2");
            List<Row> tenure = workbook.getSheet(1).orElseThrow().read();
            assertThat(tenure.get(2).stream().limit(3).map(cell -> cell.getText()))
                    .containsExactly("Region", "Estimate", "Sample size");
            assertThat(tenure.get(3).getCell(2).asNumber().intValue()).isEqualTo(800);
            assertThat(tenure.stream()
                            .flatMap(Row::stream)
                            .filter(Objects::nonNull)
                            .map(cell -> cell.getText()))
                    .contains("x", "x Withheld for confidentiality.");
        }
        assertThat(run("replay @y/run.json --out @again").status()).isZero();
    }

    @Test
    void everyCommandPreparesItsMainTable() throws IOException {
        Tables.write(
                Table.ofRows("names", 2).with("stratum", List.of("a", "b")).with("sd", new int[] {1, 3}),
                folder.resolve("sd.xlsx"));
        write("s.csv", "stratum,homes/a,500/b,500/c,70");
        succeed(
                "a",
                "allocate @s.csv --join @sd.xlsx#results --on stratum --derive 'size = homes * 2' --where '!is.na(sd)' --n 40");
        assertThat(table("a/allocation.csv").numbers("n")).containsExactly(10, 30);
        assertThat(run("replay @a/run.json --out @again").status()).isZero();
        refuse("weight " + FILE + " --where 'size > 1'", "ineligible");
        refuse("estimate " + FILE + " --y size --where 'sise > 1'", "Did you mean 'size'?", "^");
    }

    /** The file is never rewritten. It is trimmed within regions, and raked to shares under a cap. */
    @Test
    void aStoredDesignWithSharesAndACapOpens() throws IOException {
        String stored = "src/test/resources/stored/v3/capped/";
        JsonObject summary = succeed(
                "e", "estimate " + stored + "sample.csv --design " + stored + "design.json --y size --statistic total");
        Table sample = Tables.read(Path.of(stored, "sample.csv"));
        assertSameEstimate(
                summary, Vectors.dot(sample.numbers("final_weight"), sample.numbers("size")), 7725.75439433493);
    }
}
