package org.quadrat.results.stored;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.io.internal.Json;
import org.quadrat.io.internal.StoredObject;
import org.quadrat.sampling.estimation.SurveyDesign;
import org.quadrat.sampling.estimation.WeightingStep;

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
            return Json.object("step", "trimming", "multiple_of_median", trimmed.multiple());
        }
        WeightingStep.ToTotals totals = (WeightingStep.ToTotals) step;
        Map<String, Object> entry = Json.object(
                "step",
                totals.raking() ? "raking" : "linear-calibration",
                "names",
                totals.names(),
                "totals",
                totals.totals());
        if (Double.isFinite(totals.lower())) {
            entry.put("lower", totals.lower());
        }
        if (Double.isFinite(totals.upper())) {
            entry.put("upper", totals.upper());
        }
        entry.put(
                "variables",
                IntStream.range(0, totals.targets().size())
                        .mapToObj(v -> Json.object(
                                "counts_towards",
                                        shortened(Arrays.stream(totals.targets().get(v))
                                                .boxed()
                                                .toList()),
                                "amounts",
                                        shortened(Arrays.stream(totals.amounts().get(v))
                                                .boxed()
                                                .toList())))
                        .toList());
        return entry;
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
                design = design.after(read(stored, design.size()));
            } catch (InputException refusal) {
                throw new InputException(file
                        + " is damaged: a step of its weighting cannot be repeated. Use the file as Quadrat wrote it. "
                        + refusal.getMessage());
            }
        }
        return design;
    }

    private static WeightingStep read(StoredObject stored, int rowCount) {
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
            case "trimming" -> new WeightingStep.Trimmed(stored.number("multiple_of_median"));
            case "raking", "linear-calibration" ->
                new WeightingStep.ToTotals(
                        stored.texts("names"),
                        stored.numbers("totals"),
                        stored.objects("variables").stream()
                                .map(each -> whole(lengthened(each.numbers("counts_towards"), rowCount)))
                                .toList(),
                        stored.objects("variables").stream()
                                .map(each -> lengthened(each.numbers("amounts"), rowCount))
                                .toList(),
                        kind.equals("raking"),
                        stored.has("lower") ? stored.number("lower") : Double.NEGATIVE_INFINITY,
                        stored.has("upper") ? stored.number("upper") : Double.POSITIVE_INFINITY);
            default -> throw new InputException("There is no step " + Text.quote(kind) + ".");
        };
    }
}
