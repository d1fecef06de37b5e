package org.quadrat.sampling.weighting;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.formula.Predictors;
import org.quadrat.core.formula.Regression;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.Benchmarks;
import org.quadrat.sampling.estimation.Calibration;
import org.quadrat.sampling.estimation.LonelyPolicy;
import org.quadrat.sampling.estimation.SurveyDesign;
import org.quadrat.sampling.estimation.WeightingStep;
import org.quadrat.sampling.fieldwork.DesignColumns;
import org.quadrat.sampling.fieldwork.DrawnDesign;
import org.quadrat.sampling.fieldwork.FieldStatus;
import org.quadrat.sampling.fieldwork.ResponseClasses;
import org.quadrat.sampling.fieldwork.SampleDescription;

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
        return changed(copy -> copy.trim = OptionalDouble.of(multipleOfMedian));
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
        SampledUnits units = description instanceof DrawnDesign drawn
                ? SampledUnits.of(returns, drawn, status)
                : SampledUnits.of(
                        returns.has(id) ? returns : returns.with(id, Vectors.of(returns.rowCount(), row -> row + 1)),
                        (DesignColumns) description,
                        id,
                        status);
        notices.addAll(units.notices());
        if (status.isEmpty()) {
            notices.add(
                    Notice.warning(
                            "No column of statuses was named, so every row counts as a respondent, even one whose answers are blank."));
        }
        WeightHistory history = new WeightHistory(units.design());
        Groups broad = units.classesOf(history.units(), units.allHave(classes) ? classes : ResponseClasses.STRATA);
        settleEligibility(units, history, broad, notices);
        adjustForNonresponse(units, history, notices);
        trim.ifPresent(
                multiple -> history.add("trimming", history.design().after(new WeightingStep.Trimmed(multiple))));
        Table rows = units.rowsOf(history.units());
        Optional<Table> met = totals.map(known -> calibrate(known, rows, id, history, notices));
        SurveyDesign design = history.design();
        notices.addAll(design.adjustmentNotices());

        int[] all = Vectors.indices(units.design().size());
        DrawnDesign weighted = DrawnDesign.weighted(id, units.ids(history.units()), units.ids(all), design, lonely);
        return new WeightedRound(
                Columns.extend(
                        rows, Columns.forRowsOf(rows).with(DrawnDesign.FINAL_WEIGHT, design.weights()), notices::add),
                weighted,
                history.steps(),
                ResponseRates.of(units, broad),
                history.besides(Table.ofRows("weights", all.length)
                        .with("id", units.ids(all))
                        .with(
                                "status",
                                Arrays.stream(all)
                                        .mapToObj(unit -> Text.label(units.status(unit)))
                                        .toList())),
                met,
                notices);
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
            return returns.column(key.orElse(DEFAULT_KEY)).name();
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

    private void settleEligibility(SampledUnits units, WeightHistory history, Groups broad, List<Notice> notices) {
        int[] known = history.rowsWhere(unit -> units.status(unit) != FieldStatus.UNKNOWN);
        if (known.length < history.units().length) {
            if (!units.allHave(classes)) {
                notices.add(Notice.warning(
                        "Some units have no nonresponse class, so unknown eligibility was shared out within strata."));
            }
            history.add("unknown", history.design().after(new WeightingStep.InClasses(known, broad, true)), known);
        }
        int[] eligible = history.rowsWhere(unit -> units.status(unit) != FieldStatus.INELIGIBLE);
        if (eligible.length < history.units().length) {
            history.add("eligibility", history.design().after(new WeightingStep.Eligible(eligible)), eligible);
        }
    }

    private void adjustForNonresponse(SampledUnits units, WeightHistory history, List<Notice> notices) {
        int[] eligible = history.units();
        int[] respondents = history.rowsWhere(unit -> units.status(unit) == FieldStatus.RESPONDENT);
        if (respondents.length < eligible.length) {
            WeightingStep step = propensity.isPresent()
                    ? new WeightingStep.Modelled(respondents, predictors(units, eligible, propensity.get()))
                    : new WeightingStep.InClasses(respondents, units.classesOf(eligible, classes), false);
            history.add("nonresponse", history.design().after(step), respondents);
        } else if (propensity.isPresent()) {
            notices.add(Notice.warning("Every eligible unit responded, so no response model was fitted."));
        }
        SurveyDesign balanced = DrawnDesign.rebalanced(history.design(), notices);
        if (!balanced.equals(history.design())) {
            history.add("balance", balanced);
        }
    }

    private static List<double[]> predictors(SampledUnits units, int[] eligible, Formula formula) {
        Table rows = units.rowsOf(eligible)
                .with(
                        formula.response(),
                        Vectors.of(eligible.length, k -> units.status(eligible[k]) == FieldStatus.RESPONDENT ? 1 : 0));
        Predictors predictors = Regression.of(rows, formula).predictors();
        if (IntStream.range(0, eligible.length).anyMatch(row -> predictors.offset(row) != 0)) {
            throw new InputException("A response model cannot have an offset. Leave it out.", "propensity");
        }
        return List.of(predictors.columns());
    }

    private Table calibrate(Totals known, Table rows, String id, WeightHistory history, List<Notice> notices) {
        Benchmarks benchmarks = HouseholdTotals.of(known.table, rows, persons, id, notices);
        double[] before = benchmarks.estimates(history.design().weights());
        history.add("calibration", history.design().calibrated(benchmarks, known.method));
        return Table.ofRows("totals", before.length)
                .with("benchmark", benchmarks.names())
                .with("total", benchmarks.totals())
                .with("before", before)
                .with("after", benchmarks.estimates(history.design().weights()));
    }
}
