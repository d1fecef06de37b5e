package org.quadrat.sampling.analysis;

import java.util.List;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Text;

/** Measures as a user names them, on a command line or in a list of tables: one statistic, of several variables. */
@Internal
public record MeasureChoice(
        Kind kind,
        List<String> categories,
        Optional<String> denominator,
        List<Double> levels,
        List<String> povertyLines) {
    /** The statistics that have a name. */
    public enum Kind {
        MEAN,
        TOTAL,
        RATIO,
        QUANTILE,
        GINI,
        QUINTILE_RATIO,
        POVERTY_RATE,
        POVERTY_GAP,
        POVERTY_SEVERITY
    }

    public List<Measure> of(List<String> variables) {
        BiPredicate<List<String>, String> has =
                (names, name) -> names.stream().anyMatch(each -> each.strip().equalsIgnoreCase(name.strip()));
        if (!categories.stream().allMatch(name -> has.test(variables, name))) {
            throw new InputException(
                    "The categories say how to read study variables, so name each of them as a study variable too.",
                    "y");
        }
        return variables.stream()
                .flatMap(name -> of(name).map(measure -> has.test(categories, name) ? measure.ofCategories() : measure))
                .toList();
    }

    private Stream<Measure> of(String name) {
        return switch (kind) {
            case MEAN -> Stream.of(Measure.mean(name));
            case TOTAL -> Stream.of(Measure.total(name));
            case RATIO ->
                Stream.of(Measure.ratio(
                        name,
                        denominator.orElseThrow(
                                () -> new InputException("A ratio needs a denominator.", "denominator"))));
            case QUANTILE ->
                (levels.isEmpty() ? Stream.of(Measure.DEFAULT_LEVEL) : levels.stream())
                        .map(level -> Measure.quantile(name, level));
            case GINI -> Stream.of(Measure.gini(name));
            case QUINTILE_RATIO -> Stream.of(Measure.quintileRatio(name));
            case POVERTY_RATE -> lines().map(line -> Measure.povertyRate(name, line));
            case POVERTY_GAP -> lines().map(line -> Measure.povertyGap(name, line));
            case POVERTY_SEVERITY -> lines().map(line -> Measure.povertySeverity(name, line));
        };
    }

    private Stream<PovertyThreshold> lines() {
        if (povertyLines.isEmpty()) {
            throw new InputException("The " + Text.label(kind) + " needs a poverty line.", "poverty-line");
        }
        return povertyLines.stream().map(PovertyThreshold::parse);
    }
}
