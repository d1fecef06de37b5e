package org.quadrat.smallarea.internal;

import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Predictors;
import org.quadrat.core.formula.Regression;
import org.quadrat.core.formula.ResponseScale;
import org.quadrat.core.internal.Spelling;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;

/** Reads and checks the population means of a unit-level model's predictors. */
public final class AreaMeans {
    private AreaMeans() {}

    /**
     * Returns the means, indexed by predictor and then by area. The mean of a log is not the log of the mean, so each
     * is read from a column named like its coefficient, and is never computed from another.
     */
    public static double[][] columns(Regression regression, Table means, List<String> labels) {
        Predictors predictors = regression.predictors();
        ResponseScale scale = regression.formula().responseScale();
        if (scale.transformation() != ResponseScale.Transformation.NONE
                || scale.original(0) != 0
                || scale.original(1) != 1
                || IntStream.range(0, predictors.rowCount()).anyMatch(unit -> predictors.offset(unit) != 0)) {
            throw new InputException(
                    "Area means of the covariates can only give the mean of an untransformed response, without offsets. For a transformed one, use a census.",
                    "formula");
        }
        if (predictors.names().stream().anyMatch(name -> name.contains("scale("))) {
            throw new InputException(
                    "scale() centres on the survey's own mean, which a file of area means cannot know. Use the plain column.",
                    "formula");
        }
        Set<String> seen = new HashSet<>();
        for (String label : labels) {
            if (!seen.add(label)) {
                throw new InputException("Area " + Text.quote(label) + " is listed more than once in " + means.source()
                        + ". Keep one row for each area.");
            }
        }
        return predictors.names().stream()
                .map(name -> name.equals("(Intercept)")
                        ? Vectors.of(labels.size(), d -> 1)
                        : means.column(name.replace("`", "")).numbers())
                .toArray(double[][]::new);
    }

    /** Refuses a surveyed area that the population lacks. */
    public static void requireKnown(Groups surveyed, Collection<String> population, String source) {
        Set<String> known = Set.copyOf(population);
        List<String> absent = surveyed.labels().stream()
                .filter(label -> !known.contains(label))
                .toList();
        if (!absent.isEmpty()) {
            throw new InputException("The survey has area " + Text.list(absent) + ", which " + source
                    + " lacks. Check that both use the same labels."
                    + absent.stream()
                            .map(label -> Spelling.lookalike(label, population))
                            .filter(hint -> !hint.isEmpty())
                            .findFirst()
                            .orElse(""));
        }
    }

    /**
     * Warns of surveyed areas that the population lacks, which still inform the model. If most are lacking, or one is
     * spelt almost like an area of the population, the labels are at fault, and that is refused.
     */
    public static List<Notice> reviewAbsent(Groups surveyed, Collection<String> population, String source) {
        Set<String> known = Set.copyOf(population);
        List<String> absent = surveyed.labels().stream()
                .filter(label -> !known.contains(label))
                .toList();
        if (2 * absent.size() > surveyed.count()
                || absent.stream()
                        .anyMatch(
                                label -> !Spelling.lookalike(label, population).isEmpty())) {
            requireKnown(surveyed, population, source);
        }
        return absent.isEmpty()
                ? List.of()
                : List.of(Notice.warning("The survey has area " + Text.list(absent) + ", which " + source
                        + " lacks. Its units inform the model, but it gets no estimate."));
    }

    /** Refuses a survey in which area effects and unit errors cannot be told apart. */
    public static void requireReplication(Groups areas) {
        if (areas.count() < 2 || areas.count() == areas.rowCount()) {
            throw new InputException(
                    "The survey has " + Text.count(areas.rowCount(), "unit") + " in "
                            + Text.count(areas.count(), "area")
                            + ". Telling area effects from unit errors takes two areas, and one with two units.",
                    "area");
        }
    }
}
