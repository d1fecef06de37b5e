package org.quadrat.results.survey;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.io.report.Bars;
import org.quadrat.io.report.Report;
import org.quadrat.results.Results;
import org.quadrat.results.stored.DesignFile;
import org.quadrat.sampling.weighting.WeightedRound;

/** The results of weighting a round. */
public final class WeightResults {
    private WeightResults() {}

    /**
     * {@code sample.csv} and {@code design.json}, which estimates read; {@code steps.csv}, {@code response.csv},
     * {@code weights.csv}, {@code totals.csv} if the weights were calibrated, and a report.
     */
    public static Results of(WeightedRound round) {
        Table response = round.response();
        Table steps = round.steps();
        ToDoubleFunction<String> overall = name -> response.column(name).numbersOrNaN()[response.rowCount() - 1];
        ToDoubleFunction<String> last = name -> steps.numbers(name)[steps.rowCount() - 1];
        Results results = new Results()
                .note(round.notices())
                .add("sample.csv", round.toTable())
                .store("design.json", DesignFile.toJson(round.design()))
                .add("steps.csv", steps)
                .add("response.csv", response)
                .add("weights.csv", round.units());
        round.totals().ifPresent(totals -> results.add("totals.csv", totals));
        for (String count : List.of("sampled", "respondent", "nonrespondent", "ineligible", "unknown")) {
            results.summarise(count, (long) overall.applyAsDouble(count));
        }
        results.summarise(
                "response_rate", overall.applyAsDouble("response_rate"),
                "weighted_response_rate", overall.applyAsDouble("weighted_response_rate"),
                "sum_of_weights", last.applyAsDouble("sum"),
                "kish_effect", last.applyAsDouble("kish_effect"));

        Report report = results.report()
                .title("The weights of a round")
                .finding("Weighted " + Text.count((long) overall.applyAsDouble("respondent"), "respondent") + " of "
                        + Text.count((long) overall.applyAsDouble("sampled"), "sampled unit")
                        + ", a response rate of " + Text.percent(overall.applyAsDouble("response_rate"))
                        + " among the eligible. Final weights run from "
                        + Text.rounded(last.applyAsDouble("min")) + " to " + Text.rounded(last.applyAsDouble("max"))
                        + " and add up to " + Text.rounded(last.applyAsDouble("sum")) + ".")
                .keyFigure("Respondents", Text.rounded(overall.applyAsDouble("respondent")))
                .keyFigure("Response rate", Text.percent(overall.applyAsDouble("response_rate")))
                .keyFigure("Sum of weights", Text.rounded(last.applyAsDouble("sum")))
                .keyFigure("Kish's effect", Text.fixed(last.applyAsDouble("kish_effect"), 2))
                .section("The final weights")
                .text(distribution(round.design().design().weights()))
                .row(histogram(round.design().design().weights()))
                .section("Each step")
                .text("Kish's effect is the factor by which unequal weights alone would raise the variance of a mean.")
                .row(
                        Bars.of("Sum of the weights", steps, "step", "sum"),
                        Bars.of("Kish's effect", steps, "step", "kish_effect"))
                .table(steps)
                .section("Response")
                .text(
                        "The rate is the respondents' share of the eligible units. Units of unknown eligibility count as eligible in the same proportion as the known ones.")
                .table(response);
        round.totals()
                .ifPresent(totals ->
                        report.section("Totals before and after calibration").table(totals));
        return results;
    }

    private static String distribution(double[] weights) {
        double[] sorted = Arrays.stream(weights).sorted().toArray();
        int n = sorted.length;
        int top = (n + 99) / 100;
        return "The median respondent stands for " + Text.rounded(Vectors.median(sorted))
                + " units, and nine in ten stand for " + Text.rounded(sorted[n / 20])
                + " to " + Text.rounded(sorted[n - 1 - n / 20]) + ". The " + Text.count(top, "greatest weight")
                + (top == 1 ? " is " : " are ")
                + Text.percent(Vectors.sum(top, k -> sorted[n - 1 - k]) / Vectors.sum(sorted)) + " of the sum.";
    }

    /** Classes of one round width, about a dozen of them. */
    private static Bars histogram(double[] weights) {
        double rough = Math.max(Vectors.max(weights) - Vectors.min(weights), Math.abs(Vectors.max(weights)) / 100) / 12;
        double power = Math.pow(10, Math.floor(Math.log10(rough)));
        double width = power * (rough > 5 * power ? 10 : rough > 2 * power ? 5 : 2);
        double first = Math.floor(Vectors.min(weights) / width);
        int[] counts = new int[(int) (Math.floor(Vectors.max(weights) / width) - first) + 1];
        Arrays.stream(weights).forEach(weight -> counts[(int) (Math.floor(weight / width) - first)]++);
        return Bars.of(
                "Respondents by their final weight",
                "Respondents",
                IntStream.range(0, counts.length)
                        .mapToObj(k -> new Bars.Bar(
                                Text.rounded((first + k) * width) + " to " + Text.rounded((first + k + 1) * width),
                                counts[k]))
                        .toList());
    }
}
