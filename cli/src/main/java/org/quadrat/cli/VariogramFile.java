package org.quadrat.cli;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import org.quadrat.core.InputException;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.Text;
import org.quadrat.io.internal.Json;
import org.quadrat.io.internal.StoredFormat;
import org.quadrat.io.internal.StoredObject;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.variogram.Family;
import org.quadrat.kriging.variogram.VariogramFit;
import org.quadrat.kriging.variogram.VariogramModel;

/** {@code variogram.json}: a fitted model, and what it was fitted to. */
final class VariogramFile {
    private static final StoredFormat FORMAT = new StoredFormat("quadrat-variogram", 1);

    private VariogramFile() {}

    static Map<String, Object> of(VariogramFit fit, Observations observations) {
        Map<String, Object> file = FORMAT.create();
        file.putAll(Json.object(
                "family", Text.label(fit.model().family()),
                "parameters", fit.model().parameters(),
                "formula", observations.formula().toString(),
                "coordinates", system(observations),
                "fit", Text.label(fit.method()),
                "observations", observations.size(),
                "coefficients", fit.coefficients()));
        return file;
    }

    /** The model's entries in a summary. A power model has null for psill, scale and practical_range. */
    static Map<String, Object> describe(VariogramModel model) {
        OptionalDouble none = OptionalDouble.empty();
        Map<String, Object> entries = Json.object(
                "family",
                Text.label(model.family()),
                "nugget",
                none,
                "psill",
                none,
                "scale",
                none,
                "practical_range",
                model.family().hasSill() ? OptionalDouble.of(model.practicalRange()) : none);
        entries.putAll(model.parameters());
        entries.put("spec", model.toString());
        return entries;
    }

    private static String system(Observations observations) {
        return observations.locations().isGeographic() ? "geographic" : "planar";
    }

    static StoredObject read(Path file) {
        return FORMAT.read(file);
    }

    static VariogramModel model(StoredObject stored) {
        StoredObject parameters = stored.object("parameters");
        return VariogramModel.of(
                Text.constant(Family.class, stored.text("family"), "variogram family"),
                parameters.names().stream().collect(Collectors.toMap(name -> name, parameters::number)));
    }

    /** Whether the value of {@code --variogram} names a file, and is not a model written out. */
    static boolean isFile(String specOrFile) {
        return new File(specOrFile).exists()
                || specOrFile.endsWith(".json")
                || (specOrFile.contains("/") && !specOrFile.contains("("));
    }

    /** The model in a specification or a file. A file must have been fitted to the same response. */
    static VariogramModel modelFor(String specOrFile, Observations observations, Run run) throws IOException {
        if (!isFile(specOrFile)) {
            return VariogramModel.parse(specOrFile);
        }
        StoredObject stored = read(run.input(Path.of(specOrFile)));
        VariogramModel model = model(stored);
        Formula fitted = Formula.parse(stored.text("formula"));
        if (!fitted.response().equalsIgnoreCase(observations.formula().response())) {
            throw new InputException(
                    specOrFile + " is the variogram of " + fitted.response() + ", not of "
                            + observations.formula().response() + ". If it does apply, give it as '" + model + "'.",
                    "variogram");
        }
        if (!fitted.toString().equalsIgnoreCase(observations.formula().toString())) {
            run.warn(specOrFile + " was fitted with another trend, " + fitted
                    + ". Its variances may not suit this one.");
        }
        if (!stored.text("coordinates").equals(system(observations))) {
            run.warn(specOrFile + " was fitted to " + stored.text("coordinates") + " coordinates, and these are "
                    + system(observations) + ". That is right only if the planar ones are in metres.");
        }
        return model;
    }
}
