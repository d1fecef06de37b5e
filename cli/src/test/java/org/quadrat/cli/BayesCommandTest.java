package org.quadrat.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;

class BayesCommandTest extends CommandLineCase {
    private static final String GILAN =
            "smallarea bayes ../examples/gilan/insured.csv --area county --family poisson --formula 'insured ~ scale(households)' --effects bym --seed 1 --neighbours ";

    @Test
    void largeCountsConvergeAndPinTheirMeans() throws IOException {
        JsonObject summary = succeed("g", GILAN + "../examples/gilan/neighbours.csv --exceeds 5000 --draws");
        assertThat(summary.get("converged").getAsBoolean()).isTrue();
        // With a count of 5,547 the posterior of its mean is nearly gamma(5547, 1).
        assertThat(table("g/estimates.csv").column("mse").numbers()[0]).isCloseTo(5547, withinPercentage(8));
        assertThat(table("g/estimates.csv").column("exceedance").numbers()[0]).isEqualTo(1);
        assertThat(table("g/draws.csv").has("area 16")).isTrue();
    }

    @Test
    void aFailureToConvergeIsProminent() throws IOException {
        assertThat(succeed("g", GILAN + "../examples/gilan/neighbours.csv --max-iterations 40")
                        .get("converged")
                        .getAsBoolean())
                .isFalse();
        assertThat(Files.readString(folder.resolve("g/report.html"))).contains("</h1><p>THE FIT DID NOT CONVERGE.");
        assertThat(table("g/estimates.csv").column("publishable").groups().labels())
                .containsExactly("no");
    }

    @Test
    void anAreaWhereNobodyLivesExpectsNoCases() throws IOException {
        String command =
                "smallarea bayes @z.csv --area county --family poisson --formula y~offset(log(n)) --seed 1 --max-iterations 200";
        write("z.csv", "county,y,n/a,0,0/b,7,90/c,5,70/d,9,80/e,4,60");
        assertThat(succeed("z", command).get("warnings").toString()).contains("exposure is 0 in 'a'");
        assertThat(table("z/estimates.csv").column("estimate").numbers()[0]).isZero();
        assertThat(table("z/estimates.csv").column("rate").isMissing(0)).isTrue();
        write("z.csv", "county,y,n/a,2,0/b,7,90/c,5,70/d,9,80/e,4,60");
        refuse(command, "row 1", "exposure is 0");
    }

    @Test
    void aCategoryOfZerosNeedsAPriorOnTheCoefficients() throws IOException {
        write("z.csv", "county,y,g/a,0,p/b,0,p/c,5,q/d,9,q/e,4,q");
        String command = "smallarea bayes @z.csv --area county --family poisson --formula y~g --seed 1";
        refuse(command, "'a'", "--coefficient-sd");
        succeed("z", command + " --coefficient-sd 2");
        assertThat(table("z/estimates.csv").column("estimate").numbers()[0]).isBetween(0.0, 2.0);
    }

    @Test
    void badCountsAndNeighboursAreRefusedWithTheirRow() throws IOException {
        write("n.csv", "from,to/1,2/2,17");
        refuse(GILAN + "@n.csv", "row 2", "'17' names no unit");
        write("c.csv", "a,half,negative,many,n/1,1,1,1,5/2,2.5,2,2,5/3,3,-3,6,5");
        refuse("smallarea bayes @c.csv --area a --family poisson --formula half~1", "row 2", "not a count");
        refuse("smallarea bayes @c.csv --area a --family poisson --formula negative~1", "row 3", "not a count");
        refuse(
                "smallarea bayes @c.csv --area a --family binomial --trials n --formula many~1",
                "row 3",
                "more than the number of trials");
    }

    @Test
    void theDirectEstimatorsErrorIsItsSamplingVariance() throws IOException {
        succeed("s", "smallarea study --estimators direct,eblup --replicates 60 --seed 1");
        double[] errors = table("s/performance.csv").column("ase").numbers();
        assertThat(errors[0]).isCloseTo(0.1, within(0.006));
        // With the parameters known it would be 0.25 * 0.1 / 0.35.
        assertThat(errors[1]).isCloseTo(0.0714, within(0.006));
    }

    @Test
    void aPriorThatSwampsSmallUnitsIsReported() throws IOException {
        write(
                "p.csv",
                Table.ofRows("p", 30)
                        .with("a", Vectors.indices(30))
                        .with("p", Vectors.of(30, d -> 0.06 + 0.01 * Math.sin(d * d)))
                        .with("v", Vectors.of(30, d -> 1e-5)));
        String command = "smallarea bayes @p.csv --area a --sampling-variance v --seed 1 --formula ";
        assertThat(succeed("small", command + "p~1").get("warnings").toString())
                .contains("of area_variance comes from");
        assertThat(succeed("large", command + "I(100*p)~1").get("warnings").getAsJsonArray())
                .isEmpty();
    }

    @Test
    void aMeanThatOneDrawDecidesIsReported() throws IOException {
        write("h.csv", "a,y,v/1,2,0.1/2,90,30/3,11,2/4,30,9/5,,");
        assertThat(succeed("h", "smallarea bayes @h.csv --area a --sampling-variance v --seed 1 --formula log(y)~1")
                        .get("warnings")
                        .toString())
                .contains("so long a tail", "'5'");
    }

    @Test
    void anAreaWithoutTrialsGetsItsRateAndWeightedNeighboursAreRefused() throws IOException {
        write("b.csv", "a,x,y,k,n/1,0,0,20,100/2,1,0,25,100/3,0,1,18,100/4,1,1,22,100/5,3,1,0,0");
        String command = "smallarea bayes @b.csv --area a --family binomial --trials n --seed 1 --formula k~1";
        succeed("b", command);
        assertThat(table("b/estimates.csv").column("rate").numbers()[4]).isCloseTo(0.21, within(0.03));
        assertThat(table("b/estimates.csv").column("basis").text(4)).isEqualTo("synthetic");
        refuse(command + " --effects bym --neighbours inverse-distance", "weighted");
    }
}
