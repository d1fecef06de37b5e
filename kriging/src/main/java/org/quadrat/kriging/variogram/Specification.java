package org.quadrat.kriging.variogram;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.NamedCall;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Spelling;
import org.quadrat.core.internal.Text;

/** Builds a variogram from named parameters, and refuses any that is unknown, repeated, missing or ambiguous. */
final class Specification {
    private static final String EXAMPLE = "exponential(nugget=0.05, psill=0.59, scale=300)";

    private Specification() {}

    static VariogramModel parse(String text) {
        // Only a plus after a closing bracket joins structures; any other belongs to a number, as in 1e+3.
        return Arrays.stream(text.split("(?<=\\))\\s*\\+", -1))
                .map(Specification::structure)
                .reduce(VariogramModel::plus)
                .orElseThrow();
    }

    private static VariogramModel structure(String text) {
        NamedCall call = NamedCall.parse(text, "variogram", EXAMPLE);
        return build(Text.constant(Family.class, call.name(), "variogram family"), call.namedArguments());
    }

    static VariogramModel build(Family family, Map<String, Double> given) {
        List<String> known = new ArrayList<>(
                family.hasSill()
                        ? List.of("nugget", "psill", "scale", "practical-range")
                        : List.of("nugget", "slope", "exponent"));
        if (family == Family.MATERN) {
            known.add("smoothness");
        }
        known.addAll(List.of("azimuth", "ratio", "error"));
        if (family.hasSill() && given.containsKey("range")) {
            throw new InputException(
                    "A variogram's 'range' is ambiguous: tools differ on it by a factor of three. Write scale= for the a in exp(-h/a), which gstat calls range, or practical-range= for the distance at which correlation has all but ended.");
        }
        for (String name : given.keySet()) {
            if (!known.contains(name)) {
                throw new InputException("The " + Text.label(family) + " variogram has no parameter " + Text.quote(name)
                        + "." + Spelling.suggestion(name, known) + " Its parameters are " + String.join(", ", known)
                        + ".");
            }
        }
        double nugget = given.getOrDefault("nugget", 0.0);
        double error = given.getOrDefault("error", 0.0);
        Anisotropy anisotropy = given.containsKey("azimuth") || given.containsKey("ratio")
                ? new Anisotropy(required(given, "azimuth"), required(given, "ratio"))
                : Anisotropy.NONE;
        if (!family.hasSill()) {
            return VariogramModel.power(nugget, required(given, "slope"), required(given, "exponent"))
                    .with(anisotropy)
                    .withMeasurementError(error);
        }
        if (given.containsKey("scale") == given.containsKey("practical-range")) {
            throw new InputException("The variogram needs exactly one of scale= and practical-range=.");
        }
        Shape shape = new Shape(family, family == Family.MATERN ? required(given, "smoothness") : 0);
        double scale = given.containsKey("scale")
                ? required(given, "scale")
                : Require.positive(required(given, "practical-range"), "The practical range") / shape.rangeInScales();
        return new VariogramModel(shape, nugget, required(given, "psill"), scale, anisotropy)
                .withMeasurementError(error);
    }

    private static double required(Map<String, Double> given, String name) {
        Double value = given.get(name);
        if (value == null) {
            throw new InputException("The variogram needs a value for " + name + "=.");
        }
        return value;
    }
}
