package org.quadrat.sampling.fieldwork;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Spelling;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.LonelyPolicy;
import org.quadrat.sampling.internal.returns.SampledUnits;

/** Returned rows that are joined to a stored design by their identifiers. */
final class DesignReturns {
    private final DrawnDesign drawn;
    private final Table returns;
    private final List<String> returned;

    /** Refuses a row whose identifier is repeated, or is neither a unit of the design nor a substitute. */
    DesignReturns(DrawnDesign drawn, Table returns) {
        if (!Columns.hasKey(returns, drawn.key())) {
            throw new InputException(returns.source() + " has no column " + Text.quote(drawn.key())
                    + ", by which its rows are matched to the design. Keep that column from sample.csv.");
        }
        Column column = Columns.key(returns, drawn.key());
        List<String> ids = column.identifiers();
        Set<String> known = Set.copyOf(drawn.ids());
        IntPredicate stranger = row -> !known.contains(ids.get(row))
                && !drawn.substitutes().containsKey(ids.get(row))
                && !drawn.otherPeriods().contains(ids.get(row));
        IntStream.range(0, ids.size())
                .filter(stranger)
                .findFirst()
                .ifPresent(first -> column.refuseAny(
                        stranger,
                        "is not a unit of this design." + Spelling.lookalike(ids.get(first), drawn.ids())
                                + (drawn.isWeighted()
                                        ? " A weighted design holds only respondents, so use the sample.csv that was written with it"
                                        : " Check that the sample and design.json are from the same draw")));
        this.drawn = drawn;
        this.returns = returns;
        this.returned = ids;
    }

    SampledUnits units(IntPredicate responded, IntPredicate ineligible) {
        SampledUnits units = SampledUnits.matched(
                returns, returned, drawn.design(), drawn.ids(), drawn.substitutes(), responded, ineligible);
        Periods.requireReturns(drawn, unit -> units.has(unit, responded));
        return new SampledUnits(
                returns,
                units.design(),
                units.rows(),
                units.drawnIds(),
                units.standIns(),
                Stream.concat(Periods.noticesOf(drawn).stream(), units.notices().stream())
                        .toList());
    }

    ReturnedSample ofDraw(IntPredicate responded, ResponseClasses classes, LonelyPolicy lonely) {
        SampledUnits units = units(responded, row -> false);
        int[] respondents = Vectors.where(units.size(), unit -> units.has(unit, responded));
        // A period's weights are meant to differ from the year's.
        List<Notice> notices = new ArrayList<>(
                !drawn.otherPeriods().isEmpty()
                        ? List.of()
                        : onOtherWeights(
                                units.rowsOf(respondents),
                                "weight",
                                Vectors.select(drawn.design().weights(), respondents)));
        int absent = Vectors.where(units.size(), unit -> units.rows()[unit] < 0).length;
        if (absent > 0) {
            notices.add(Notice.warning(returns.source() + " has no row for " + Text.count(absent, "sampled unit")
                    + ". They were taken for refusals, so the others stand for them. If you cut the file down to a subpopulation, give all of it, with a condition"
                    + Settings.see("where") + "."));
        }
        if (returns.has(DrawnDesign.FINAL_WEIGHT)) {
            notices.add(
                    Notice.warning(
                            "The sample has a column 'final_weight', but this design has not been weighted, so that column was not used. To use it, give the design.json that was written with those weights."));
        }
        return ReturnedSample.of(units, responded, Optional.of(classes), lonely, drawn.release())
                .told(notices);
    }

    ReturnedSample ofWeightedRound(Optional<ResponseClasses> classes, LonelyPolicy lonely) {
        if (classes.isPresent()) {
            throw new InputException(
                    "This design's weights are final, and already allow for nonresponse. Leave the classes out.",
                    "nonresponse");
        }
        SampledUnits units = units(row -> true, row -> false);
        List<String> absent = IntStream.range(0, units.size())
                .filter(unit -> units.rows()[unit] < 0)
                .mapToObj(drawn.ids()::get)
                .toList();
        if (!absent.isEmpty()) {
            throw new InputException(
                    returns.source() + " lacks " + Text.count(absent.size(), "respondent") + " of the weighted round: "
                            + Text.list(absent) + ". Keep every row, and make a part of the population a domain"
                            + Settings.see("by") + "; or weight the round again without them.");
        }
        Table rows = units.rowsOf(Vectors.indices(units.size()));
        return new ReturnedSample(
                        rows,
                        drawn.design().with(lonely),
                        units.size(),
                        OptionalInt.empty(),
                        onOtherWeights(
                                rows, DrawnDesign.FINAL_WEIGHT, drawn.design().weights()))
                .asIn(drawn.release());
    }

    private static List<Notice> onOtherWeights(Table rows, String column, double[] used) {
        if (!rows.has(column) || rows.rowCount() == 0 || rows.column(column).isMissing(0)) {
            return List.of();
        }
        double[] typed = rows.column(column).numbersOrNaN();
        return IntStream.range(0, typed.length).anyMatch(row -> Math.abs(typed[row] / used[row] - 1) > 0.01)
                ? List.of(Notice.warning("The sample's column " + Text.quote(column)
                        + " differs from the design's weights, which were used."))
                : List.of();
    }
}
