package org.quadrat.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;

class AreaModelCommandsTest extends CommandLineCase {

    private static final String SURVEY = "estimate @units.csv --cluster cluster --weight w --by area ";

    @BeforeEach
    void writeUnits() throws IOException {
        Random random = new Random(1);
        double[] areas = Vectors.of(30, d -> random.nextGaussian());
        double[] income = Vectors.of(1080, i -> 20 + areas[i / 36] + 3 * random.nextGaussian());
        double[] spent =
                Vectors.of(1080, i -> 0.8 * income[i] + 0.5 * Math.sin(Math.floorDiv(i, 36)) + random.nextGaussian());
        write(
                "units.csv",
                Table.ofRows("units", 1080)
                        .with("area", IntStream.range(0, 1080).map(i -> i / 36).toArray())
                        .with(
                                "cluster",
                                IntStream.range(0, 1080).map(i -> i / 6).toArray())
                        .with("w", Vectors.of(1080, i -> 10 + i % 7))
                        .with("noise", random.ints(1080, 0, 30).toArray())
                        .with("income", income)
                        .with("spent", spent)
                        .with("sum", Vectors.of(1080, i -> income[i] + spent[i])));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", " --variance jackknife"})
    void theCovariancesOfMeansAddUpToTheVarianceOfTheirSum(String method) throws IOException {
        succeed("e", SURVEY + "--y spent --means income,sum" + method);
        Table table = table("e/estimates.csv");
        assertThat(table.numbers("variance_sum"))
                .containsExactly(
                        Vectors.of(
                                30,
                                d -> table.numbers("variance")[d]
                                        + table.numbers("variance_income")[d]
                                        + 2 * table.numbers("cov_estimate_income")[d]),
                        within(1e-9));
        assertThat(table.numbers("cov_income_sum"))
                .containsExactly(
                        Vectors.of(
                                30, d -> table.numbers("variance_income")[d] + table.numbers("cov_estimate_income")[d]),
                        within(1e-9));
    }

    @Test
    void meansFromTheSurveyAreAllowedForUnasked() throws IOException {
        succeed("e", SURVEY + "--y spent --means income");
        String model = " @e/estimates.csv --area area --formula estimate~income --sampling-variance variance";
        assertThat(succeed("f", "smallarea fay-herriot" + model)
                        .get("approximations")
                        .toString())
                .contains("also estimated 'income'");
        assertThat(succeed("b", "smallarea bayes" + model + " --seed 1")
                        .get("failed_checks")
                        .toString())
                .contains("Covariates from the survey");
        write("census.csv", table("units.csv").meansBy("area", "income").only("area", "income"));
        assertThat(succeed("g", "smallarea fay-herriot" + model + " --covariates @census.csv")
                        .get("approximations")
                        .toString())
                .doesNotContain("also estimated");
    }

    @Test
    void aMeanThatWasRenamedRescaledOrTransformedIsNotTakenForExact() throws IOException {
        succeed("e", SURVEY + "--y spent --means income");
        Table table = table("e/estimates.csv");
        double[] income = table.numbers("income");
        Map<String, Table> edits = Map.of(
                "z",
                table.rename("income", "z"),
                "logged",
                table.with("logged", Vectors.of(30, d -> Math.log(income[d]))),
                "income",
                table.without(column -> column.name().equals("income"))
                        .with("income", Vectors.of(30, d -> income[d] / 1000)));
        String command = "smallarea fay-herriot @edited.csv --area area --sampling-variance ";
        for (Map.Entry<String, Table> edit : edits.entrySet()) {
            write("edited.csv", edit.getValue());
            assertThat(succeed(edit.getKey(), command + "variance --formula estimate~" + edit.getKey())
                            .get("withheld_areas")
                            .getAsInt())
                    .isEqualTo(30);
        }
        write("edited.csv", table);
        assertThat(succeed("swapped", command + "variance_income --formula income~estimate")
                        .get("approximations")
                        .toString())
                .contains("also estimated 'estimate'");
    }

    @Test
    void variancesFromAFewClustersMustBeSmoothed() throws IOException {
        write("units.csv", table("units.csv").head(1060));
        succeed("e", SURVEY + "--y spent");
        String model =
                "smallarea fay-herriot @e/estimates.csv --area area --formula estimate~1 --sampling-variance variance";
        assertThat(succeed("f", model).get("warnings").toString()).contains("'29' rests on fewer than 5 clusters");
        assertThat(succeed("g", model + " --smooth-variances n")
                        .get("withheld_areas")
                        .getAsInt())
                .isZero();
    }

    @Test
    void validationShowsWhatTakingSurveyMeansAsExactCosts() throws IOException {
        String command =
                "smallarea validate @units.csv --area area --formula spent~income --n 300 --replicates 15 --seed 1 ";
        succeed("v", command + "--survey-covariates income --smooth-variances");
        Table scores = table("v/performance.csv").where("basis", "sample");
        assertThat(scores.groups("method").rowLabels()).containsExactly("direct", "fay-herriot", "fay-herriot-naive");
        assertThat(scores.numbers("stated_over_true")[1]).isBetween(0.85, 1.15);
        assertThat(scores.numbers("stated_over_true")[2]).isLessThan(0.7);
        succeed("u", command + "--estimators nested-error --bootstrap 20");
        assertThat(table("u/performance.csv").where("method", "nested-error").numbers("stated_over_true")[0])
                .isBetween(0.85, 1.15);
        refuse(command + "--level area", "without --poverty-line");
        refuse(command + "--survey-covariates incme", "'income'");
    }

    @Test
    void unitModelsTakeSeveralResponsesOrChooseTheirCovariates() throws IOException {
        write("means.csv", table("units.csv").meansBy("area", "income").only("area", "income"));
        String command = "smallarea nested-error @units.csv --area area --area-means @means.csv ";
        JsonObject summary =
                succeed("j", command + "--formula spent~1 --formula income~1 --cluster cluster --weight w");
        assertThat(table("j/estimates.csv").where("response", "income").rowCount())
                .isEqualTo(30);
        assertThat(summary.getAsJsonObject("responses")
                        .getAsJsonObject("spent")
                        .get("unit_rho_income")
                        .getAsDouble())
                .isCloseTo(2.4 / Math.hypot(2.4, 1), within(0.02));
        assertThat(succeed("s", command + "--formula spent~income+factor(noise) --select-covariates --bootstrap 2")
                        .get("approximations")
                        .toString())
                .contains("dropped 'factor(noise)'");
    }

    @Test
    void aStateSpaceModelNeedsItsErrorsCorrelations() throws IOException {
        write(
                "series.csv",
                table("units.csv")
                        .head(120)
                        .only("spent", "w")
                        .with("area", IntStream.range(0, 120).map(i -> i / 4).toArray())
                        .with(
                                "year",
                                IntStream.range(0, 120).map(i -> 1389 + i % 4).toArray()));
        String command =
                "smallarea fay-herriot @series.csv --area area --time year --formula spent~1 --sampling-variance w --effects state-space --no-checks";
        refuse(command, "--error-correlations");
        succeed("a", command + " --rotation 3 --error-correlations 0.6");
        succeed("b", command + " --error-correlations 0.4,0.2");
        assertThat(table("a/estimates.csv").numbers("estimate"))
                .containsExactly(table("b/estimates.csv").numbers("estimate"), within(1e-5));
    }
}
