package org.quadrat.results.stored;

import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.quadrat.core.InputException;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Text;
import org.quadrat.io.internal.Json;
import org.quadrat.io.internal.StoredFormat;
import org.quadrat.io.internal.StoredObject;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.variogram.Family;
import org.quadrat.kriging.variogram.SavedVariogram;
import org.quadrat.kriging.variogram.VariogramFit;
import org.quadrat.kriging.variogram.VariogramModel;

/**
 * {@code variogram.json}: a fitted model, and what it was fitted to.
 *
 * <p>Version 1 holds one {@code family} with its {@code parameters}. Version 2 holds a list of such {@code structures}
 * instead, and is written only for a nested model or one with measurement error.
 */
public final class VariogramFile {
    private static final StoredFormat FORMAT = new StoredFormat("quadrat-variogram", 2);

    private VariogramFile() {}

    /**
     * Opens a file of any released version.
     *
     * @throws InputException if the file is of another kind, damaged, or from a newer Quadrat
     */
    public static SavedVariogram read(Path file) {
        StoredObject stored = FORMAT.read(file);
        return new SavedVariogram(
                file.toString(),
                (stored.integer("format_version") < 2 ? List.of(stored) : stored.objects("structures"))
                        .stream()
                                .map(VariogramFile::structure)
                                .reduce(VariogramModel::plus)
                                .orElseThrow(() -> new InputException(
                                        file + " is damaged: it has no structures. Fit the variogram again.")),
                Formula.parse(stored.text("formula")),
                stored.text("coordinates").equals("geographic"),
                numbers(stored.object("coefficients")));
    }

    private static VariogramModel structure(StoredObject stored) {
        return VariogramModel.of(
                Text.constant(Family.class, stored.text("family"), "variogram family"),
                numbers(stored.object("parameters")));
    }

    private static Map<String, Object> entry(VariogramModel structure) {
        return Json.object("family", Text.label(structure.family()), "parameters", structure.parameters());
    }

    private static Map<String, Double> numbers(StoredObject object) {
        Map<String, Double> values = new LinkedHashMap<>();
        object.names().forEach(name -> values.put(name, object.number(name)));
        return values;
    }

    /** Stores a fit, with the observations that it was fitted to. */
    public static void write(VariogramFit fit, Observations observations, Path file) throws IOException {
        Json.write(toJson(fit.model(), fit, observations), file);
    }

    @Internal
    public static Map<String, Object> toJson(VariogramModel model, VariogramFit fit, Observations observations) {
        boolean plain = !model.isNested() && model.measurementError() == 0;
        Map<String, Object> file = FORMAT.create(plain ? 1 : 2);
        file.putAll(
                plain
                        ? entry(model)
                        : Json.object(
                                "structures",
                                model.structures().stream()
                                        .map(VariogramFile::entry)
                                        .toList()));
        file.putAll(Json.object(
                "formula",
                observations.formula().toString(),
                "coordinates",
                observations.locations().isGeographic() ? "geographic" : "planar",
                "fit",
                Text.label(fit.method()),
                "observations",
                observations.size(),
                "coefficients",
                fit.coefficients()));
        return file;
    }
}
