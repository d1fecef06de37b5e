package org.quadrat.results.internal.spatial;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Embedding;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Table;
import org.quadrat.io.internal.Json;
import org.quadrat.io.report.Chart;
import org.quadrat.io.report.Report;
import org.quadrat.io.report.UnitMap;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.variogram.EmpiricalVariogram;
import org.quadrat.kriging.variogram.VariogramFit;
import org.quadrat.kriging.variogram.VariogramModel;

/** The parts of reports that show a variogram. */
public final class VariogramReport {
    private static final int CURVE_POINTS = 120;

    private VariogramReport() {}

    public static void page(Report report, VariogramFit fit, Observations observations) {
        VariogramModel model = fit.model();
        report.title("Variogram of " + observations.formula().response())
                .finding("Fitted to " + Text.count(observations.size(), "observation") + " by " + fit.method() + ": "
                        + rounded(model) + ".")
                .finding(meaning(model, observations.locations()))
                .keyFigure("Family", model.familyLabel().replace("+", " + "))
                .keyFigure("Nugget", Text.rounded(model.nugget()));
        if (model.family().hasSill() && model.hasSpatialStructure()) {
            report.keyFigure("Partial sill", Text.rounded(model.psill()))
                    .keyFigure("Practical range", Text.rounded(model.practicalRange()));
        }
        report.section("The fit")
                .text(explanation(fit))
                .row(
                        chart(model, Optional.of(fit), observations.locations()),
                        UnitMap.ofValues(
                                "Residuals from the trend",
                                observations.locations(),
                                observations.regression().residuals()));
        if (!fit.empirical().directions().isEmpty()) {
            report.row(directions(fit, observations.locations()));
        }
        comparison(report, fit);
        report.section("The trend").text(observations.formula().toString()).table(coefficients(fit.coefficients()));
    }

    static String explanation(VariogramFit fit) {
        return "Each point shows how much pairs of observations differ at that distance, once the trend is removed. The line is the model."
                + (fit.method().usesLikelihood()
                        ? " It is fitted to the observations themselves, where near pairs weigh most, so it need not follow the far points."
                        : "");
    }

    static void comparison(Report report, VariogramFit fit) {
        if (fit.candidates().size() > 1) {
            List<VariogramFit.Candidate> all = fit.candidates();
            report.text("The family with the lowest AIC is chosen. A difference under 2 means little."
                            + (all.stream().anyMatch(each -> each.model().isNested())
                                    ? " Two structures are chosen only if they also pass a likelihood ratio test."
                                    : ""))
                    .table(Table.ofRows("families", all.size())
                            .with(
                                    "Model",
                                    all.stream()
                                            .map(each ->
                                                    rounded(each.model()) + (each.converged() ? "" : ", not converged"))
                                            .toList())
                            .with(
                                    "AIC above the best",
                                    all.stream()
                                            .mapToDouble(each -> Math.rint(10
                                                            * (each.aic()
                                                                    - all.get(0).aic()))
                                                    / 10)
                                            .toArray()));
        }
    }

    public static Table coefficients(Map<String, Double> coefficients) {
        return Table.ofRows("coefficients", coefficients.size())
                .with("Term", List.copyOf(coefficients.keySet()))
                .with("Coefficient", Vectors.of(coefficients.values()));
    }

    public static String rounded(VariogramModel model) {
        return model.written(value -> Text.rounded(value).replace(",", ""));
    }

    static String meaning(VariogramModel model, Locations locations) {
        return reach(model, locations)
                + (model.measurementError() > 0
                        ? " Of the nugget, " + Text.percent(model.measurementError() / model.nugget())
                                + " is taken as measurement error."
                        : "");
    }

    private static String reach(VariogramModel model, Locations locations) {
        if (!model.hasSpatialStructure()) {
            return "Near units are no more alike than distant ones, once the trend is removed.";
        }
        if (!model.family().hasSill()) {
            return "Differences between units keep growing with distance, over the whole area.";
        }
        if (model.isNested()) {
            return model.structures().stream()
                    .map(part ->
                            Text.percent(part.psill() / (model.psill() + model.nugget())) + " with units up to about "
                                    + Text.rounded(part.practicalRange()) + " " + unit(locations) + " away")
                    .collect(Collectors.joining(
                            " and ", "Of the variance around the trend, a unit shares ", ". The rest is its own."));
        }
        return "Units resemble each other up to about " + Text.rounded(model.practicalRange()) + " " + unit(locations)
                + " apart. Of the variance around the trend, "
                + Text.percent(model.psill() / (model.psill() + model.nugget()))
                + " is shared with neighbours, and the rest is each unit's own.";
    }

    private static String unit(Locations locations) {
        return locations.isGeographic() ? "metres" : "map units";
    }

    static Chart chart(VariogramModel model, Optional<VariogramFit> fit, Locations locations) {
        double cutoff = fit.map(each -> each.empirical().cutoff())
                .orElseGet(() -> Math.max(1e-9, Embedding.pointsOf(locations).extent() / 3));
        Chart chart = Chart.of("Variogram", "Distance (" + unit(locations) + ")", "Semivariance")
                .fromZero();
        chart = fit.isPresent()
                ? points(chart, "observed", fit.get().empirical().bins())
                : chart;
        if (model.anisotropy().isNone()) {
            return curve(chart, "model", model, cutoff, 1);
        }
        return curve(
                curve(chart, "major axis", model, cutoff, 1),
                "minor axis",
                model,
                cutoff,
                1 / model.anisotropy().ratio());
    }

    private static Chart directions(VariogramFit fit, Locations locations) {
        Chart chart = Chart.of(
                        "By direction, clockwise from north", "Distance (" + unit(locations) + ")", "Semivariance")
                .fromZero();
        for (EmpiricalVariogram.Direction direction : fit.empirical().directions()) {
            String name = Text.rounded(direction.azimuth()) + "\u00b0";
            chart = curve(
                    points(chart, name, direction.bins()),
                    name,
                    fit.model(),
                    fit.empirical().cutoff(),
                    fit.model().anisotropy().stretch(direction.azimuth()));
        }
        return chart;
    }

    private static Chart points(Chart chart, String name, List<EmpiricalVariogram.Bin> bins) {
        return chart.points(
                name,
                bins.stream().mapToDouble(EmpiricalVariogram.Bin::distance).toArray(),
                bins.stream().mapToDouble(EmpiricalVariogram.Bin::semivariance).toArray());
    }

    private static Chart curve(Chart chart, String name, VariogramModel model, double cutoff, double stretch) {
        double[] distances = Vectors.of(CURVE_POINTS + 1, k -> cutoff * k / CURVE_POINTS);
        return chart.line(
                name,
                distances,
                Arrays.stream(distances)
                        .map(h -> model.nugget() + model.spatialSemivariance(h * stretch))
                        .toArray());
    }

    /**
     * The model's entries in a summary. A power model has null for psill, scale and practical_range. A nested one has
     * the psill and practical_range of the whole, null for scale, and the entries of each of its structures.
     */
    public static Map<String, Object> describe(VariogramModel model) {
        OptionalDouble none = OptionalDouble.empty();
        Map<String, Object> entries = Json.object(
                "family",
                model.familyLabel(),
                "nugget",
                none,
                "psill",
                none,
                "scale",
                none,
                "practical_range",
                model.family().hasSill() ? OptionalDouble.of(model.practicalRange()) : none);
        entries.putAll(model.parameters());
        if (model.isNested()) {
            entries.keySet().removeIf(name -> name.endsWith("1") || name.endsWith("2"));
            entries.put("psill", model.psill());
            entries.put(
                    "structures",
                    model.structures().stream().map(VariogramReport::describe).toList());
        }
        entries.put("spec", model.toString());
        return entries;
    }
}
