package org.quadrat.sampling.weighting;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.formula.Predictors;
import org.quadrat.core.formula.Regression;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Notices;
import org.quadrat.core.internal.Release;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.Calibration;
import org.quadrat.sampling.estimation.LonelyPolicy;
import org.quadrat.sampling.estimation.SurveyDesign;
import org.quadrat.sampling.fieldwork.DesignColumns;
import org.quadrat.sampling.fieldwork.DrawnDesign;
import org.quadrat.sampling.fieldwork.FieldStatus;
import org.quadrat.sampling.fieldwork.ResponseClasses;
import org.quadrat.sampling.fieldwork.SampleDescription;
import org.quadrat.sampling.fieldwork.StatusColumn;
import org.quadrat.sampling.internal.adjustment.WeightingStep;
import org.quadrat.sampling.internal.calibration.TotalsTable;
import org.quadrat.sampling.internal.returns.SampledUnits;
import org.quadrat.sampling.internal.returns.Weighting;

/**
 * Makes one weight for each respondent of a round, whatever questions it left blank.
 *
 * <p>Units of unknown eligibility give their weight to the known ones of their class, eligible or not. Ineligible units
 * then leave, and nobody takes their weight. Respondents stand for the remaining nonrespondents, a balanced sample is
 * balanced again, and any trimming and calibration come last.
 */
public final class Weighter extends CopyOnChange<Weighter> {
    /** The column that identifies the rows of a sample whose design is in its columns, unless another is named. */
    public static final String DEFAULT_KEY = "id";

    private record Totals(Table table, Calibration method) {}

    private Optional<StatusColumn> status = Optional.empty();
    private ResponseClasses classes = ResponseClasses.STRATA;
    private Optional<Formula> propensity = Optional.empty();
    private OptionalDouble trim = OptionalDouble.empty();
    private Optional<String> trimClasses = Optional.empty();
    private OptionalDouble cap = OptionalDouble.empty();
    private Optional<Totals> totals = Optional.empty();
    private Optional<Table> persons = Optional.empty();
    private Optional<String> key = Optional.empty();
    private LonelyPolicy lonely = LonelyPolicy.REFUSE;

    private Weighter() {}

    /** Takes every row for a respondent, and raises weights within strata for the drawn units that have no row. */
    public static Weighter standard() {
        return new Weighter();
    }

    /**
     * Reads each row's {@link FieldStatus} from a column. A blank status counts as unknown, and so does an absent row.
     *
     * @param codes the status of each other code that the column uses, besides the four words themselves
     */
    public Weighter withStatus(String column, Map<String, FieldStatus> codes) {
        return changed(copy -> copy.status = Optional.of(new StatusColumn(column, Map.copyOf(codes))));
    }

    /** Adjusts for nonresponse within these classes instead of the strata. */
    public Weighter with(ResponseClasses nonresponse) {
        return changed(copy -> copy.classes = nonresponse);
    }

    /**
     * Divides each respondent's weight by its chance of responding, from a weighted logistic regression. Classes then serve
     * only to share out unknown eligibility.
     *
     * @param predictors a formula's right-hand side, such as {@code region + log(rooms)}, known for nonrespondents too
     */
    public Weighter withPropensity(String predictors) {
        Formula formula = Formula.parse("responded_ ~ " + predictors.replaceFirst("^\\s*~", ""));
        return changed(copy -> copy.propensity = Optional.of(formula));
    }

    /** Caps the weights at this multiple of their median, before any calibration, and keeps their sum. */
    public Weighter trimmedAt(double multipleOfMedian) {
        Require.finite(multipleOfMedian, "The multiple of the median at which weights are trimmed");
        return changed(copy -> copy.trim = OptionalDouble.of(multipleOfMedian));
    }

    /**
     * Trims within classes, each by its own median and to its own sum. Where strata were sampled at very different rates, name them here.
     *
     * @param columns one column, or several with commas
     */
    public Weighter trimmedWithin(String columns) {
        return changed(copy -> copy.trimClasses = Optional.of(columns));
    }

    /** Lets no final weight exceed this. Calibration still meets its totals; without it, the weights keep their sum. */
    public Weighter cappedAt(double weight) {
        Require.positive(weight, "The greatest weight");
        return changed(copy -> copy.cap = OptionalDouble.of(weight));
    }

    /** Makes the weights reproduce a table of {@code variable, level, total}, and perhaps {@code unit}. */
    public Weighter calibratedTo(Table known, Calibration method) {
        return changed(copy -> copy.totals = Optional.of(new Totals(known, method)));
    }

    /**
     * Lets totals count persons as well as households, with one weight for a household and all its members. A total counts
     * persons if its {@code unit} is {@code person}, if only this table has its variable, or if that is {@code persons}.
     *
     * @param members a row for each person, with the household's identifier under the same name as in the sample
     */
    public Weighter withPersons(Table members) {
        return changed(copy -> copy.persons = Optional.of(members));
    }

    /** Names the identifiers of a sample whose design is in its columns. Without any, the rows are numbered. */
    public Weighter withKey(String column) {
        return changed(copy -> copy.key = Optional.of(column));
    }

    /** Stores how estimates should treat a stratum with one cluster. */
    public Weighter with(LonelyPolicy policy) {
        return changed(copy -> copy.lonely = policy);
    }

    /**
     * Weights the rows that came back from the field.
     *
     * @throws InputException if the rows do not fit the design, or a step has no solution
     */
    public WeightedRound weigh(Table returns, SampleDescription description) {
        if (persons.isPresent() && totals.isEmpty()) {
            throw new InputException("The persons are used only in calibration, so give the totals too.", "calibrate");
        }
        List<Notice> notices = new ArrayList<>();
        String id = description instanceof DrawnDesign drawn ? drawn.key() : keyFor(returns);
        Table keyed = Columns.hasKey(returns, id) || description instanceof DrawnDesign
                ? returns
                : returns.with(id, Vectors.of(returns.rowCount(), row -> row + 1));
        IntFunction<Optional<FieldStatus>> stated =
                status.map(column -> column.in(keyed)).orElse(row -> Optional.of(FieldStatus.RESPONDENT));
        SampledUnits units = description.unitsIn(
                keyed,
                row -> stated.apply(row).equals(Optional.of(FieldStatus.RESPONDENT)),
                row -> stated.apply(row).equals(Optional.of(FieldStatus.INELIGIBLE)));
        notices.addAll(units.notices());
        units.design().requireAdjustable();
        List<FieldStatus> statuses = statuses(units, stated, notices);
        Weighting weighting = new Weighting(
                units.design(), description instanceof DrawnDesign drawn ? drawn.release() : Release.CURRENT);
        int[] all = weighting.units();
        if (description instanceof DesignColumns) {
            Columns.key(units.rowsOf(all), id).requireIdentifiers();
        }
        Groups broad = (classes.cover(units) ? classes : ResponseClasses.STRATA).of(units, all);
        settleEligibility(units, statuses, weighting, broad, notices);
        adjustForNonresponse(units, statuses, weighting, notices);
        weighting.rebalance(notices);
        Table rows = units.rowsOf(weighting.units());
        trim(weighting, rows, notices);
        Optional<Table> met = totals.map(known -> weighting.calibrate(
                new TotalsTable(known.table, known.method.leastInCell(), notices)
                        .match(rows, weighting.design().weights(), persons, id),
                cap.isPresent() ? known.method.cappedAt(cap.getAsDouble()) : known.method,
                notices));
        SurveyDesign design = weighting.design();
        notices.addAll(design.adjustmentNotices());
        return new WeightedRound(
                Columns.extend(
                        rows, Columns.forRowsOf(rows).with(DrawnDesign.FINAL_WEIGHT, design.weights()), notices::add),
                DrawnDesign.weighted(id, units.ids(weighting.units(), id), units.ids(all, id), design, lonely),
                weighting.steps(),
                ResponseRates.of(statuses, units.design().weights(), broad),
                weighting.besides(Table.ofRows("weights", all.length)
                        .with("id", units.ids(all, id))
                        .with("status", statuses.stream().map(Text::label).toList())),
                met,
                notices);
    }

    private void trim(Weighting weighting, Table rows, List<Notice> notices) {
        double most = totals.isEmpty() ? cap.orElse(Double.POSITIVE_INFINITY) : Double.POSITIVE_INFINITY;
        if (trim.isPresent() || Double.isFinite(most)) {
            weighting.trim(
                    new WeightingStep.Trimmed(
                            trim.orElse(Double.POSITIVE_INFINITY),
                            most,
                            trimClasses.map(columns -> Columns.labels(rows, columns))),
                    notices);
        } else if (trimClasses.isPresent()) {
            throw new InputException("Classes for trimming need a multiple of the median to trim at.", "trim");
        }
    }

    /** The column of identifiers. If it is not in the table, it is to be made from the rows' numbers. */
    private String keyFor(Table returns) {
        if (key.isPresent() || persons.isPresent()) {
            if (key.isEmpty() && !returns.has(DEFAULT_KEY)) {
                throw new InputException(
                        "Name the column that identifies a household, both in " + returns.source()
                                + " and among the persons.",
                        "id");
            }
            return Columns.key(returns, key.orElse(DEFAULT_KEY)).name();
        }
        if (returns.has(DEFAULT_KEY)) {
            Column ids = returns.column(DEFAULT_KEY);
            if (IntStream.range(0, ids.size())
                            .mapToObj(ids::label)
                            .filter(label -> !label.isEmpty())
                            .distinct()
                            .count()
                    == ids.size()) {
                return ids.name();
            }
        }
        String name = DrawnDesign.ROW_NUMBER;
        while (returns.has(name)) {
            name += "_";
        }
        return name;
    }

    /** Each unit's status. One without a row is a nonrespondent, or of unknown eligibility if statuses are given. */
    private List<FieldStatus> statuses(
            SampledUnits units, IntFunction<Optional<FieldStatus>> stated, List<Notice> notices) {
        FieldStatus otherwise = status.isPresent() ? FieldStatus.UNKNOWN : FieldStatus.NONRESPONDENT;
        List<Optional<FieldStatus>> found = Arrays.stream(units.rows())
                .mapToObj(row -> row < 0 ? Optional.<FieldStatus>empty() : stated.apply(row))
                .toList();
        long silent = found.stream().filter(Optional::isEmpty).count();
        if (silent > 0) {
            notices.add(Notice.warning(
                    units.returns().source() + " has no row or no status for " + Text.count(silent, "sampled unit")
                            + ". Their status is taken as " + Text.quote(Text.label(otherwise)) + "."));
        }
        if (!found.contains(Optional.of(FieldStatus.RESPONDENT))) {
            throw new InputException(
                    units.returns().source() + " has no respondent. Check the column of statuses and its codes.",
                    "status");
        }
        if (status.isEmpty()) {
            notices.add(
                    Notices.warningIf(
                            units.returns().columns().stream()
                                    .anyMatch(column ->
                                            IntStream.range(0, column.size()).anyMatch(column::isMissing)),
                            "No column of statuses was named, so every row counts as a respondent, even one whose answers are blank."));
        }
        return found.stream().map(each -> each.orElse(otherwise)).toList();
    }

    private void settleEligibility(
            SampledUnits units, List<FieldStatus> statuses, Weighting weighting, Groups broad, List<Notice> notices) {
        if (statuses.contains(FieldStatus.UNKNOWN)) {
            if (!classes.cover(units)) {
                notices.add(Notice.warning(
                        "Some units have no nonresponse class, so unknown eligibility was shared out within strata."));
            }
            weighting.shareUnknown(weighting.rowsWhere(unit -> statuses.get(unit) != FieldStatus.UNKNOWN), broad);
        }
        if (statuses.contains(FieldStatus.INELIGIBLE)) {
            weighting.keepEligible(weighting.rowsWhere(unit -> statuses.get(unit) != FieldStatus.INELIGIBLE));
        }
    }

    private void adjustForNonresponse(
            SampledUnits units, List<FieldStatus> statuses, Weighting weighting, List<Notice> notices) {
        int[] eligible = weighting.units();
        int[] respondents = weighting.rowsWhere(unit -> statuses.get(unit) == FieldStatus.RESPONDENT);
        if (respondents.length == eligible.length) {
            propensity.ifPresent(unused ->
                    notices.add(Notice.warning("Every eligible unit responded, so no response model was fitted.")));
        } else if (propensity.isPresent()) {
            double[] responded =
                    Vectors.of(eligible.length, k -> statuses.get(eligible[k]) == FieldStatus.RESPONDENT ? 1 : 0);
            weighting.raiseByPropensity(respondents, predictors(units.rowsOf(eligible), responded, propensity.get()));
        } else {
            weighting.raiseInClasses(respondents, classes.of(units, eligible));
        }
    }

    private static List<double[]> predictors(Table eligible, double[] responded, Formula formula) {
        Predictors predictors = Regression.of(eligible.with(formula.response(), responded), formula)
                .predictors();
        if (IntStream.range(0, responded.length).anyMatch(row -> predictors.offset(row) != 0)) {
            throw new InputException("A response model cannot have an offset. Leave it out.", "propensity");
        }
        return List.of(predictors.columns());
    }
}
