package org.quadrat.smallarea;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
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
 * @param checks the tests of the model against its own data; each that did not pass is also among the notices
 */
public record ModelFit(
        Map<String, Double> coefficients,
        Map<String, Double> standardErrors,
        Map<String, Double> parameters,
        List<Double> fitted,
        List<Double> residuals,
        boolean converged,
        List<Notice> notices,
        List<Check> checks) {
    public ModelFit {
        checks = List.copyOf(checks);
        coefficients = Collections.unmodifiableMap(new LinkedHashMap<>(coefficients));
        standardErrors = Collections.unmodifiableMap(new LinkedHashMap<>(standardErrors));
        parameters = Collections.unmodifiableMap(new LinkedHashMap<>(parameters));
        fitted = List.copyOf(fitted);
        residuals = List.copyOf(residuals);
        notices = List.copyOf(notices);
    }

    /** Creates a fit that has not been checked. */
    public ModelFit(
            Map<String, Double> coefficients,
            Map<String, Double> standardErrors,
            Map<String, Double> parameters,
            List<Double> fitted,
            List<Double> residuals,
            boolean converged,
            List<Notice> notices) {
        this(coefficients, standardErrors, parameters, fitted, residuals, converged, notices, List.of());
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
                Stream.concat(notices.stream(), more.stream()).distinct().toList(),
                checks);
    }

    /** Records the checks. Those that did not pass become the first warnings, with the gravest ahead. */
    @Internal
    public ModelFit withChecks(List<Check> done) {
        List<Notice> all = new ArrayList<>(notices);
        all.addAll(
                converged || notices.isEmpty() ? 0 : 1,
                done.stream()
                        .filter(check -> check.outcome() != Check.Outcome.PASSED)
                        .sorted(Comparator.comparing(Check::outcome).reversed())
                        .map(check -> Notice.warning(check.text()))
                        .toList());
        return new ModelFit(coefficients, standardErrors, parameters, fitted, residuals, converged, all, done);
    }

    /** Puts a check, and its warning, ahead of all the others. */
    @Internal
    public ModelFit withFirstCheck(Check check) {
        return new ModelFit(
                coefficients,
                standardErrors,
                parameters,
                fitted,
                residuals,
                converged,
                Stream.concat(Stream.of(Notice.warning(check.text())), notices.stream())
                        .toList(),
                Stream.concat(Stream.of(check), checks.stream()).toList());
    }

    /** Says that the checks were left out. */
    @Internal
    public ModelFit unchecked() {
        return withNotices(List.of(Notice.warning(
                "The model was not checked against the survey, so 'publishable' rests on the stated error alone.")));
    }
}
