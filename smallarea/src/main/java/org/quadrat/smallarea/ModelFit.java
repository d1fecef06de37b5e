package org.quadrat.smallarea;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Internal;

/**
 * A fitted small-area model, on the scale on which it was fitted.
 *
 * @param parameters variances and correlations, under names such as {@code area_variance}
 * @param fitted the model's value for each row that it was fitted to
 * @param residuals those rows' standardised residuals, which should look like a standard normal sample
 */
public record ModelFit(
        Map<String, Double> coefficients,
        Map<String, Double> standardErrors,
        Map<String, Double> parameters,
        List<Double> fitted,
        List<Double> residuals,
        boolean converged,
        List<Notice> notices) {
    public ModelFit {
        coefficients = Collections.unmodifiableMap(new LinkedHashMap<>(coefficients));
        standardErrors = Collections.unmodifiableMap(new LinkedHashMap<>(standardErrors));
        parameters = Collections.unmodifiableMap(new LinkedHashMap<>(parameters));
        fitted = List.copyOf(fitted);
        residuals = List.copyOf(residuals);
        notices = List.copyOf(notices);
    }

    @Internal
    public static ModelFit of(
            List<String> names,
            double[] coefficients,
            double[] standardErrors,
            Map<String, Double> parameters,
            double[] fitted,
            double[] residuals,
            boolean converged,
            List<Notice> notices) {
        Function<double[], Map<String, Double>> named = values -> {
            Map<String, Double> map = new LinkedHashMap<>();
            IntStream.range(0, values.length).forEach(k -> map.put(names.get(k), values[k]));
            return map;
        };
        List<Notice> all = new ArrayList<>(notices);
        if (!converged) {
            all.add(0, Notice.warning("THE FIT DID NOT CONVERGE. Do not publish these estimates."));
        }
        parameters.forEach((name, value) -> {
            if (name.contains("variance") && value == 0) {
                all.add(
                        Notice.warning(
                                "This is a boundary fit: " + name
                                        + " is estimated as 0. That effect then plays no part in the estimates, and their MSE may be too small."));
            }
        });
        return new ModelFit(
                named.apply(coefficients),
                named.apply(standardErrors),
                parameters,
                Arrays.stream(fitted).boxed().toList(),
                Arrays.stream(residuals).boxed().toList(),
                converged,
                all);
    }

    @Internal
    public ModelFit withNotices(List<Notice> more) {
        return new ModelFit(
                coefficients,
                standardErrors,
                parameters,
                fitted,
                residuals,
                converged,
                Stream.concat(notices.stream(), more.stream()).distinct().toList());
    }
}
