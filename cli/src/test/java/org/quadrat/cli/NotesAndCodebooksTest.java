package org.quadrat.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.quadrat.core.internal.Vectors;
import org.quadrat.sampling.analysis.Measure;
import org.quadrat.sampling.analysis.SurveyEstimator;
import org.quadrat.sampling.fieldwork.DesignColumns;

class NotesAndCodebooksTest extends CommandLineCase {
    private static final String DESIGN = " --weight weight --strata zone --cluster block ";
    private static final String ROUND = "../examples/round/earlier.csv" + DESIGN;

    @Test
    void routineNotesArePrintedOnlyOnRequest() throws IOException {
        String table = "estimate " + ROUND + "--y income --where members>1";
        assertThat(run(table + " --out @quiet").err()).doesNotContain("Note", "Warning");
        assertThat(Files.readString(folder.resolve("quiet/report.html"))).contains("holds in");
        assertThat(run(table + " --verbose --out @told").err()).contains("Note: The condition");
    }

    @Test
    void aFewBlanksAreRoutineInAMeanButNotInATotal() throws IOException {
        write("few.csv", "w,y/" + "2,1/2,3/".repeat(20) + "2,");
        assertThat(run("estimate @few.csv --weight w --y y --out @mean").err()).doesNotContain("Warning");
        assertThat(run("estimate @few.csv --weight w --y y --statistic total --out @total")
                        .err())
                .contains("Warning: The value is missing");
    }

    @Test
    void aSampleThatWasCutDownDrawsAWarning() throws IOException {
        succeed("drawn", "draw " + LUCAS + "prior.csv --n 50 --seed 1");
        write("part.csv", table("drawn/sample.csv").head(40));
        assertThat(run("estimate @part.csv --design @drawn/design.json --y price --out @part")
                        .err())
                .contains("Warning", "no row for 10 sampled units", "--where");
    }

    @Test
    void aCodebookGivesOrderAndLabelsAndIsPartOfTheRecord() throws IOException {
        write("s.csv", "w,size,sex,y/" + "2,small,1,1/2,large,2,4/2,small,2,2/2,large,1,7/".repeat(5));
        String codebook = """
                {"format": "quadrat-codebook", "format_version": 1, "columns": [
                  {"name": "size", "levels": ["small", "large"]}, {"name": "sex", "codes": [1, 2], "labels": ["male", "female"]}]}""";
        write("s.csv.codebook", codebook);
        succeed("table", "estimate @s.csv --weight w --y size,sex");
        assertThat(table("table/estimates.csv").column("level").identifiers())
                .containsExactly("small", "large", "male", "female");
        succeed("fit", "regress @s.csv --weight w --formula y~size");
        assertThat(table("fit/coefficients.csv").where("term", "sizelarge").numbers("estimate"))
                .containsExactly(new double[] {4}, within(1e-9));
        write("s.csv.codebook", codebook.replace("\"male\", \"female\"", "\"male\""));
        refuse("replay @table/run.json", "s.csv.codebook has changed");
        refuse("estimate @s.csv --weight w --y sex", "1 labels of 'sex'");
    }

    @Test
    void theCoefficientsCovariancesHoldTheirVariancesUnderImputation() throws IOException {
        succeed(
                "fit",
                "regress ../examples/survey/households.dta --weight weight --strata region --cluster psu --persons ../examples/survey/persons.dta"
                        + " --id psu,hh --where age>=15 --imputed score=pv* --formula score~age+sex --covariances");
        double[] errors = table("fit/coefficients.csv").numbers("se");
        double[] pairs = table("fit/covariances.csv").numbers("covariance");
        assertThat(pairs).hasSize(6);
        assertThat(Vectors.select(pairs, new int[] {0, 3, 5}))
                .containsExactly(Vectors.of(3, k -> errors[k] * errors[k]), within(1e-9));
    }

    @Test
    void aMapInAKnownSystemIsScaledInKilometres() throws IOException {
        // 100,000 US feet are 30.5 km, and the bar is the round length next above a sixteenth of the map.
        write("feet.csv", "x,y/1600000,700000/1700000,700010/1650000,700500");
        succeed("known", "frame @feet.csv --crs EPSG:3734");
        assertThat(Files.readString(folder.resolve("known/report.html"))).contains(">2 km<");
        succeed("unknown", "frame @feet.csv");
        assertThat(Files.readString(folder.resolve("unknown/report.html"))).contains(">10,000 map units<");
    }

    @Test
    void aResultPrintsAsItsFigures() throws IOException {
        write("s.csv", "w,zone,y/" + "2,a,1/2,a,3/2,b,10/2,b,30/".repeat(10));
        assertThat(SurveyEstimator.of(Measure.mean("y"))
                        .by(List.of("zone"))
                        .estimate(table("s.csv"), DesignColumns.weightedBy("w"))
                        .toString()
                        .lines())
                .satisfiesExactly(
                        line -> assertThat(line).matches("domain +estimate +se .*"),
                        line -> assertThat(line).matches("a +2 +0\\.2265 .*"),
                        line -> assertThat(line).matches("b +20 +2\\.265 .*"));
    }
}
