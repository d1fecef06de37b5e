package org.quadrat.results.stored;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.io.internal.Json;
import org.quadrat.io.internal.StoredObject;
import org.quadrat.sampling.estimation.SurveyDesign;
import org.quadrat.sampling.internal.adjustment.Ineligible;
import org.quadrat.sampling.internal.adjustment.WeightingStep;
import org.quadrat.sampling.internal.calibration.Calibrator;
import org.quadrat.sampling.internal.calibration.KnownTotals;

/**
 * The steps of weighting in {@code design.json}. Each is stored with its data rather than its outcome, because a variance
 * must repeat the step. Rows are numbered from 0, among those that the steps before have left.
 */
final class WeightingEntry {
    private WeightingEntry() {}

    static Map<String, Object> toJson(WeightingStep step) {
        if (step instanceof WeightingStep.Eligible eligible) {
            return Json.object("step", "eligibility", "kept", eligible.kept());
        } else if (step instanceof WeightingStep.InClasses classes) {
            return Json.object(
                    "step",
                    classes.forUnknown() ? "unknown" : "nonresponse",
                    "kept",
                    classes.kept(),
                    "classes",
                    classes.classes().rowLabels());
        } else if (step instanceof WeightingStep.Modelled modelled) {
            return Json.object(
                    "step",
                    "propensity",
                    "kept",
                    modelled.kept(),
                    "predictors",
                    modelled.predictors().stream()
                            .map(values -> Json.object("values", values))
                            .toList());
        } else if (step instanceof WeightingStep.Trimmed trimmed) {
            Map<String, Object> entry = Json.object("step", "trimming");
            putIfFinite(entry, "multiple_of_median", trimmed.multiple());
            putIfFinite(entry, "max_weight", trimmed.most());
            trimmed.classes().ifPresent(classes -> entry.put("classes", classes.rowLabels()));
            return entry;
        }
        WeightingStep.ToTotals totals = (WeightingStep.ToTotals) step;
        Calibrator method = totals.method();
        Map<String, Object> entry = Json.object(
                "step",
                method.raking() ? "raking" : "linear-calibration",
                "names",
                totals.known().names(),
                "totals",
                totals.known().totals());
        putIfFinite(entry, "lower", method.lower());
        putIfFinite(entry, "upper", method.upper());
        putIfFinite(entry, "max_weight", method.cap());
        if (totals.shares() > 0) {
            entry.put("shares", totals.shares());
        }
        entry.put("variables", variables(totals.known()));
        totals.ineligible()
                .ifPresent(part -> entry.put(
                        "ineligible",
                        Json.object("sampled_rows", part.rows(), "variables", variables(part.amounts()))));
        return entry;
    }

    /** Whether a step holds what the second version of the format cannot. */
    static boolean needsThirdVersion(WeightingStep step) {
        return (step instanceof WeightingStep.ToTotals totals
                        && (totals.ineligible().isPresent()
                                || totals.shares() > 0
                                || Double.isFinite(totals.method().cap())))
                || (step instanceof WeightingStep.Trimmed trimmed
                        && (trimmed.classes().isPresent() || Double.isFinite(trimmed.most())));
    }

    private static void putIfFinite(Map<String, Object> entry, String name, double limit) {
        if (Double.isFinite(limit)) {
            entry.put(name, limit);
        }
    }

    private static double limit(StoredObject stored, String name) {
        return stored.has(name) ? stored.number(name) : Double.POSITIVE_INFINITY;
    }

    private static List<Map<String, Object>> variables(KnownTotals known) {
        return known.variables().stream()
                .map(variable -> Json.object(
                        "counts_towards",
                        shortened(Arrays.stream(variable.target()).boxed().toList()),
                        "amounts",
                        shortened(Arrays.stream(variable.amount()).boxed().toList())))
                .toList();
    }

    /** A value that all rows share is stored once. */
    private static <T> List<T> shortened(List<T> values) {
        return values.stream().allMatch(values.get(0)::equals) ? values.subList(0, 1) : values;
    }

    private static double[] lengthened(double[] values, int rowCount) {
        return values.length == 1 ? Vectors.of(rowCount, row -> values[0]) : values;
    }

    private static int[] whole(double[] values) {
        return Arrays.stream(values).mapToInt(value -> (int) value).toArray();
    }

    /** Takes the design of all sampled units through the stored steps. */
    static SurveyDesign replay(SurveyDesign sampled, List<StoredObject> steps, String file) {
        SurveyDesign design = sampled;
        for (StoredObject stored : steps) {
            try {
                design = design.after(read(stored, design.size(), sampled.size()));
            } catch (InputException refusal) {
                throw new InputException(file
                        + " is damaged: a step of its weighting cannot be repeated. Use the file as Quadrat wrote it. "
                        + refusal.getMessage());
            }
        }
        return design;
    }

    private static WeightingStep read(StoredObject stored, int rowCount, int sampled) {
        String kind = stored.text("step");
        return switch (kind) {
            case "eligibility" -> new WeightingStep.Eligible(whole(stored.numbers("kept")));
            case "unknown", "nonresponse" ->
                new WeightingStep.InClasses(
                        whole(stored.numbers("kept")), Groups.of(stored.texts("classes")), kind.equals("unknown"));
            case "propensity" ->
                new WeightingStep.Modelled(
                        whole(stored.numbers("kept")),
                        stored.objects("predictors").stream()
                                .map(each -> each.numbers("values"))
                                .toList());
            case "trimming" ->
                new WeightingStep.Trimmed(
                        limit(stored, "multiple_of_median"),
                        limit(stored, "max_weight"),
                        Optional.of("classes").filter(stored::has).map(name -> Groups.of(stored.texts(name))));
            case "raking", "linear-calibration" ->
                new WeightingStep.ToTotals(
                        totals(stored, stored, rowCount),
                        calibrator(stored, kind.equals("raking")),
                        Optional.of("ineligible")
                                .filter(stored::has)
                                .map(name -> ineligible(stored, stored.object(name), sampled)),
                        stored.has("shares")
                                ? (int) Math.min(
                                        stored.number("shares"),
                                        stored.texts("names").size())
                                : 0);
            default -> throw new InputException("There is no step " + Text.quote(kind) + ".");
        };
    }

    private static Ineligible ineligible(StoredObject step, StoredObject part, int sampled) {
        int[] rows = whole(Require.all(
                part.numbers("sampled_rows"),
                row -> row >= 0 && row < sampled,
                "An ineligible row",
                "one of the sample"));
        return new Ineligible(rows, totals(step, part, rows.length));
    }

    private static KnownTotals totals(StoredObject step, StoredObject rows, int rowCount) {
        return KnownTotals.checked(
                rowCount,
                step.texts("names"),
                step.numbers("totals"),
                rows.objects("variables").stream()
                        .map(each -> new KnownTotals.Variable(
                                whole(lengthened(each.numbers("counts_towards"), rowCount)),
                                lengthened(each.numbers("amounts"), rowCount)))
                        .toList());
    }

    private static Calibrator calibrator(StoredObject stored, boolean raking) {
        Calibrator free = raking ? Calibrator.RAKING : Calibrator.LINEAR;
        Calibrator bounded = stored.has("lower") ? free.within(stored.number("lower"), limit(stored, "upper")) : free;
        return stored.has("max_weight") ? bounded.cappedAt(stored.number("max_weight")) : bounded;
    }
}
