package org.quadrat.smallarea.unitlevel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.Execution;
import org.quadrat.smallarea.internal.means.DirectEstimates;
import org.quadrat.smallarea.internal.nested.Nesting;
import org.quadrat.smallarea.internal.nested.SurveyUnits;
import org.quadrat.smallarea.internal.scale.PowerScale;
import org.quadrat.smallarea.internal.scale.WelfareScale;

/**
 * A survey as a poverty map sees it, with the levels and sizes that the census names.
 *
 * <p>Regional poverty lines are taken to measure prices. Each unit's welfare is divided by its line and multiplied by a
 * common one, which is the mean line in the survey.
 */
final class MapSurvey {
    final SurveyUnits data;
    final Nesting nesting;
    final PowerScale given;

    /** The one poverty line, or the common one. */
    final double line;

    final boolean hasOwnLines;

    /** Each unit's welfare, at the prices of {@link #line}. */
    final double[] welfare;

    /** The direct estimates, which count people if the map does. */
    final DirectEstimates direct;

    /** The levels and subgroups for which the model has neither an effect nor a term. */
    final List<String> unmodelled = new ArrayList<>();

    final List<Notice> notices = new ArrayList<>();

    /** The names of the census's higher levels. */
    final List<String> levels;

    /** Each unit's poverty line, as a multiple of {@link #line}. */
    final double[] prices;

    /**
     * Prepares a survey.
     *
     * @param lineColumn the column of poverty lines, or null to use the single line
     * @param levelEffects whether the census's levels get effects
     */
    MapSurvey(
            SurveyUnits data,
            Census census,
            @Nullable String lineColumn,
            double singleLine,
            boolean levelEffects,
            Execution execution) {
        this.data = data;
        levels = census.columns.levels();
        given = PowerScale.of(data.regression.formula().responseScale());
        double[] lines = lineColumn == null
                ? Vectors.of(data.size(), unit -> singleLine)
                : data.table.column(lineColumn).numbers(value -> value > 0, "a poverty line above 0");
        line = lineColumn == null ? singleLine : Vectors.mean(lines);
        hasOwnLines = lineColumn != null;
        prices = Vectors.of(lines.length, unit -> lines[unit] / line);
        double[] response = data.regression.response();
        // The way back from the formula's scale rounds, and must not make a unit that lies on the line poor.
        welfare = IntStream.range(0, response.length)
                .mapToDouble(unit -> given.back(response[unit]) / prices[unit])
                .map(value -> Math.abs(value - line) < 1e-12 * line ? line : value)
                .toArray();
        if (lineColumn != null) {
            notices.add(Notice.approximation(
                    "Welfare is modelled relative to each unit's poverty line, at the prices of the mean line of "
                            + Text.rounded(line) + ". Means and quantiles are in each unit's own money."));
        }
        direct = new DirectEstimates(data, weightsOfPeople(census.columns.size()));

        Map<String, Groups> regions = levelEffects ? AreaRegions.of(data, census, execution) : Map.of();
        nesting = Nesting.of(data, regions, unmodelled, notices);
        Stream.concat(census.columns.levels().stream(), census.columns.subgroups().stream())
                .filter(column -> !regions.containsKey(column))
                .forEach(unmodelled::add);
        unmodelled.removeAll(data.regression.formula().predictorColumns());
    }

    private double[] weightsOfPeople(@Nullable String sizeColumn) {
        double[] weights = data.weightsOrOnes();
        if (sizeColumn == null) {
            return weights;
        }
        double[] sizes =
                data.table.has(sizeColumn) && data.table.column(sizeColumn).isMostlyNumeric()
                        ? data.table.column(sizeColumn).numbersOrNaN()
                        : new double[1];
        if (Arrays.stream(sizes).allMatch(size -> size > 0)) {
            return Vectors.of(weights.length, unit -> weights[unit] * sizes[unit]);
        }
        notices.add(Notice.warning("The survey does not give every unit a size in " + Text.quote(sizeColumn)
                + ", so its direct estimates count households where the map counts people, and a check may fail for that"
                + " reason alone. Add the column to the survey."));
        return weights;
    }

    /** Returns each unit's value of an additive indicator. */
    IntToDoubleFunction indicator(int k) {
        return unit -> indicator(k, unit, welfare[unit]);
    }

    /** Returns the value of an additive indicator that a unit would have with some welfare. */
    double indicator(int k, int unit, double ownWelfare) {
        double[] own = new double[WelfareScale.ADDITIVE];
        WelfareScale.addKnown(ownWelfare, line, 1, prices[unit], own, 0);
        return own[k];
    }
}
