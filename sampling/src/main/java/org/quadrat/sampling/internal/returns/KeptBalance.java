package org.quadrat.sampling.internal.returns;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.sampling.estimation.LonelyPolicy;
import org.quadrat.sampling.estimation.SurveyDesign;
import org.quadrat.sampling.internal.adjustment.Ineligible;
import org.quadrat.sampling.internal.adjustment.WeightingStep;
import org.quadrat.sampling.internal.calibration.KnownTotals;

/**
 * Calibration that keeps a balanced sample's balance. Outside totals alone would move the weights off the totals that
 * the sample was balanced on, and undo part of its gain. So both kinds are met together.
 *
 * <p>The outside totals come first, since they may count households that the frame lacks. Where the sample was balanced on
 * a count, each other total is therefore kept as a mean a household. It is given up where the outside totals move it by more
 * than chance can, or say more of it than the frame less its vacancies does.
 */
final class KeptBalance {
    /** A move of this many standard errors shows that the outside totals describe another population than the frame. */
    private static final double CLEAR = 3;

    /** A variable is implied by others if they leave less than this share of its sum of squares. */
    private static final double IMPLIED = 1e-4;

    /** The totals that count units, overall or in a domain, as balanced designs name them. */
    private static final Pattern COUNT = Pattern.compile("(?s)(households|units)( in .*)?");

    private final SurveyDesign design;
    private final double[] weights;
    private final KnownTotals outside;
    private final KnownTotals known;
    private final Optional<Ineligible> ineligible;
    private final List<String> contradicted = new ArrayList<>();

    private KeptBalance(SurveyDesign design, WeightingStep.ToTotals balance, KnownTotals outside) {
        this.design = design.with(LonelyPolicy.CERTAINTY);
        this.outside = outside;
        weights = design.weights();
        double[] frame = balance.known().totals().clone();
        balance.ineligible().ifPresent(part -> Vectors.addScaled(frame, 1, part.estimates()));
        boolean counted = COUNT.matcher(balance.known().names().get(0)).matches();
        UnaryOperator<KnownTotals> scaleFree = rows -> counted ? centred(rows, frame) : rows.withTotals(frame);
        ineligible = balance.ineligible().map(part -> new Ineligible(part.rows(), scaleFree.apply(part.amounts())));
        KnownTotals whole = scaleFree.apply(balance.known());
        known = ineligible
                .map(part -> whole.withTotals(Vectors.difference(whole.totals(), part.estimates())))
                .orElse(whole);
    }

    /** The design after calibration to the outside totals, with as much of its balance as they allow. */
    static SurveyDesign calibrated(SurveyDesign design, WeightingStep.ToTotals outside, List<Notice> notices) {
        SurveyDesign plain = design.after(outside);
        Optional<KeptBalance> kept = design.balance()
                .map(balance -> new KeptBalance(design, balance, outside.known()))
                .filter(each -> !each.known.names().isEmpty());
        if (kept.isEmpty()) {
            return plain;
        }
        try {
            SurveyDesign joint = design.after(kept.get().step(outside, plain.weights()));
            List<String> lost = kept.get().contradicted;
            notices.add(Notice.approximation("Calibration keeps the sample's balance"
                    + (lost.isEmpty()
                            ? "."
                            : ", but for " + Text.list(lost)
                                    + ", where the totals differ from the frame by more than chance.")));
            return joint;
        } catch (InputException noSolution) {
            notices.add(
                    Notice.warning(
                            "No weights meet the totals and keep the sample's balance too, so the balance was given up. Estimates are less precise than planned."));
            return plain;
        }
    }

    /** Each variable but the counts, less the frame's mean times its count. All totals are then 0. */
    private static KnownTotals centred(KnownTotals rows, double[] frame) {
        List<String> names = rows.names();
        int size = rows.rowCount();
        KnownTotals centred = KnownTotals.none(size);
        Map<Integer, double[]> counts = new HashMap<>();
        // The totals of one variable's domains share their rows, and so can be stored as one variable again.
        Map<Integer, List<Integer>> variables = new LinkedHashMap<>();
        int[] variableOf =
                IntStream.range(0, names.size()).map(k -> names.size() + k).toArray();
        IntStream.range(0, rows.variables().size())
                .forEach(v -> Arrays.stream(rows.variables().get(v).target()).forEach(k -> variableOf[k] = v));
        for (int k = 0; k < names.size(); k++) {
            String name = names.get(k);
            int count = countOf(names, k);
            if (!COUNT.matcher(name).matches()) {
                variables
                        .computeIfAbsent(count == 0 ? -1 - k : variableOf[k], key -> new ArrayList<>())
                        .add(k);
            }
        }
        for (List<Integer> totals : variables.values()) {
            int[] targets = new int[size];
            double[] amounts = new double[size];
            for (int at = 0; at < totals.size(); at++) {
                int total = totals.get(at);
                int count = countOf(names, total);
                double[] values = rows.column(total);
                Vectors.addScaled(
                        values,
                        frame[count] == 0 ? 0 : -frame[total] / frame[count],
                        count == 0 ? counts.computeIfAbsent(0, rows::column) : rows.column(count));
                for (int row : Vectors.where(size, each -> values[each] != 0)) {
                    targets[row] = at;
                    amounts[row] = values[row];
                }
            }
            centred =
                    centred.with(totals.stream().map(names::get).toList(), new double[totals.size()], targets, amounts);
        }
        return centred;
    }

    /** The count of the domain that a total belongs to, or else the overall count. */
    private static int countOf(List<String> names, int total) {
        return IntStream.range(1, total)
                .filter(k ->
                        !suffixOf(names.get(k)).isEmpty() && names.get(total).endsWith(suffixOf(names.get(k))))
                .reduce((first, last) -> last)
                .orElse(0);
    }

    /** What follows the word for a count, such as " in north"; empty for any other name. */
    private static String suffixOf(String name) {
        Matcher count = COUNT.matcher(name);
        return count.matches() ? Objects.requireNonNullElse(count.group(2), "") : "";
    }

    /** Whether a total is worth keeping, given the weights that the outside totals alone lead to. */
    private boolean holds(int total, UnaryOperator<double[]> regression, double[] calibrated) {
        double[] values = known.column(total);
        double[] scores = Vectors.of(values.length, row -> weights[row] * values[row]);
        double[] fitted = outside.times(regression.apply(outside.estimates(scores)));
        double variance = design.varianceOfTotal(Vectors.of(values.length, row -> weights[row] * fitted[row]));
        double vacancies = ineligible
                .map(part -> part.amounts().column(total))
                .map(amounts -> Vectors.dot(amounts, amounts))
                .orElse(0.0);
        if (Math.abs(Vectors.dot(calibrated, values) - known.totals()[total])
                > CLEAR * Math.sqrt(variance) + 1e-8 * Vectors.sum(scores.length, row -> Math.abs(scores[row]))) {
            contradicted.add(known.names().get(total));
            return false;
        }
        return variance > 2 * vacancies || Vectors.dot(scores, fitted) < Vectors.dot(scores, values) / 2;
    }

    private WeightingStep step(WeightingStep.ToTotals alone, double[] calibrated) {
        int first = outside.names().size();
        UnaryOperator<double[]> regression = outside.solver(weights);
        double[][] products = outside.and(known).crossProducts(weights);
        double[] squares = Vectors.of(products.length, k -> products[k][k]);
        boolean[] kept = new boolean[products.length];
        // Sweeping a variable out leaves in the matrix what it does not explain of the others.
        for (int k = 0; k < products.length; k++) {
            double[] pivot = products[k].clone();
            kept[k] = (k < first || holds(k - first, regression, calibrated))
                    && pivot[k] > (k < first ? 1e-10 : IMPLIED) * squares[k];
            for (int j = 0; j < products.length && kept[k]; j++) {
                Vectors.addScaled(products[j], -pivot[j] / pivot[k], pivot);
            }
        }
        return new WeightingStep.ToTotals(
                outside.and(known.keeping(k -> kept[first + k])), alone.method(),
                ineligible.map(part -> new Ineligible(
                                part.rows(),
                                new KnownTotals(part.rows().length, outside.names(), outside.totals(), List.of())
                                        .and(part.amounts().keeping(k -> kept[first + k])))),
                        alone.shares());
    }
}
