package org.quadrat.core.formula;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.DecimalMark;

/** Computes one call of a function in {@link Signatures}, with R's meaning. */
final class Functions {
    private final Evaluator evaluator;
    private final Expression.Call call;

    Functions(Evaluator evaluator, Expression.Call call) {
        this.evaluator = evaluator;
        this.call = call;
    }

    Values call() {
        return switch (call.function()) {
            case "", "I" -> evaluator.evaluate(call.argument());
            case "abs" -> each(Math::abs);
            case "ceiling" -> each(Math::ceil);
            case "exp" -> each(Math::exp);
            case "floor" -> each(Math::floor);
            case "log" -> log();
            case "log10" -> each(Math::log10);
            case "log1p" -> each(Math::log1p);
            case "log2" -> each(value -> Math.log(value) / Math.log(2));
            case "sqrt" -> each(Math::sqrt);
            case "round" -> round();
            case "scale" -> evaluator.scale(call);
            case "pmax" -> extreme(Math::max);
            case "pmin" -> extreme(Math::min);
            case "is.na" ->
                Values.ofTruths(Evaluator.each(x(), value -> Double.isNaN(value) ? 1 : 0)
                        .numbers());
            case "as.numeric" -> asNumeric();
            case "ifelse" -> ifelse();
            case "substr" -> substring();
            case "factor", "as.factor" -> factor();
            case "relevel" -> relevel();
            case "cut" -> cut();
            case "offset" ->
                throw evaluator.mistake(
                        call,
                        "An offset can only be a term on the right of the formula, not a response or part of a calculation.");
            default ->
                throw evaluator.mistake(
                        call,
                        "A list goes after %in%, as in region %in% c(1, 2), or gives the breaks, levels or labels of a category.");
        };
    }

    private Optional<Expression> given(String name) {
        return Signatures.argument(call, name);
    }

    private Expression needed(String name) {
        return given(name).orElseThrow();
    }

    private boolean flag(String name, boolean otherwise) {
        return given(name).map(argument -> evaluator.number(argument) != 0).orElse(otherwise);
    }

    private Values x() {
        return evaluator.evaluate(needed("x"));
    }

    private Values each(DoubleUnaryOperator function) {
        return Evaluator.each(evaluator.numbers(needed("x")), function);
    }

    private Values log() {
        double base = given("base").map(evaluator::number).orElse(Math.E);
        return each(base == Math.E ? Math::log : base == 10 ? Math::log10 : value -> Math.log(value) / Math.log(base));
    }

    /** The nearer of the two neighbours, as doubles measure it. A tie goes to the even digit. */
    private Values round() {
        double digits = Math.rint(given("digits").map(evaluator::number).orElse(0.0));
        double unit = Math.pow(10, Math.min(300, Math.abs(digits)));
        DoubleUnaryOperator back = whole -> digits < 0 ? whole * unit : whole / unit;
        return each(value -> {
            double scaled = digits < 0 ? value / unit : value * unit;
            double down = value - back.applyAsDouble(Math.floor(scaled));
            double up = back.applyAsDouble(Math.ceil(scaled)) - value;
            boolean lower = down < up || (down == up && Math.floor(scaled) % 2 == 0);
            return Math.abs(scaled) < 1e15 ? back.applyAsDouble(lower ? Math.floor(scaled) : Math.ceil(scaled)) : value;
        });
    }

    private Values extreme(DoubleBinaryOperator choice) {
        boolean skipsBlanks = flag("na.rm", false);
        return Signatures.unnamed(call).stream()
                .map(part -> Values.ofNumbers(evaluator.numbers(part).numbers()))
                .reduce((left, right) -> Values.ofNumbers(evaluator.pairwise(
                        left,
                        right,
                        (a, b) -> skipsBlanks && Double.isNaN(a)
                                ? b
                                : skipsBlanks && Double.isNaN(b) ? a : choice.applyAsDouble(a, b))))
                .orElseThrow();
    }

    /** A category gives its codes, and text that is no number gives a blank. */
    private Values asNumeric() {
        Values x = x();
        if (x.type() != Values.Type.TEXT) {
            return Values.ofNumbers(x.numbers());
        }
        List<String> words = x.levels().stream()
                .filter(level -> Double.isNaN(DecimalMark.POINT.parse(level)))
                .toList();
        if (!words.isEmpty()) {
            evaluator.warn(call.text() + " is blank for " + Text.list(words) + ", which are no numbers.");
        }
        return Evaluator.each(x, code -> DecimalMark.POINT.parse(x.labels().getOrDefault(code, "")));
    }

    /** If either branch is text or a factor, the result is text. R would give a factor's codes there. */
    private Values ifelse() {
        Values test = evaluator.truths(needed("test"));
        Values yes = evaluator.evaluate(needed("yes"));
        Values no = evaluator.evaluate(needed("no"));
        int size = evaluator.sizeOf(test, yes, no);
        if (!yes.isNumeric() || !no.isNumeric()) {
            return Values.ofText(
                    size, row -> Double.isNaN(test.at(row)) ? null : (test.at(row) == 1 ? yes : no).text(row));
        }
        double[] chosen = Vectors.of(
                size, row -> Double.isNaN(test.at(row)) ? Double.NaN : (test.at(row) == 1 ? yes : no).at(row));
        // A bare NA takes the other branch's type, so that blanking some rows keeps a column's labels.
        Values first = yes.size() == 1 && Double.isNaN(yes.at(0)) ? no : yes;
        Values second = no.size() == 1 && Double.isNaN(no.at(0)) ? yes : no;
        return first.labels().equals(second.labels())
                ? new Values(first.type(), chosen, first.labels())
                : Values.ofNumbers(chosen);
    }

    /** A column is taken as it was typed, so that a code keeps its leading zeros. */
    private Values substring() {
        Values x = needed("x") instanceof Expression.Variable variable ? typed(evaluator.column(variable)) : x();
        double start = Math.max(1, evaluator.number(needed("start")));
        double stop = evaluator.number(needed("stop"));
        return Values.ofText(x.size(), row -> {
            String text = x.text(row);
            return text == null || start > Math.min(stop, text.length())
                    ? null
                    : text.substring((int) start - 1, (int) Math.min(stop, text.length()));
        });
    }

    private static Values typed(Column column) {
        return Values.ofText(column.size(), row -> column.isMissing(row) ? null : column.label(row));
    }

    private Values factor() {
        Values x = x();
        if (given("levels").isEmpty()) {
            Set<String> present = IntStream.range(0, x.size()).mapToObj(x::text).collect(Collectors.toSet());
            List<String> levels = x.levels().stream().filter(present::contains).toList();
            return named(recoded(x, levels).numbers(), levels);
        }
        List<Values> listed = evaluator.list(needed("levels"));
        double[] codes = Comparison.positions(evaluator, needed("x"), x, listed);
        warnOfLost(x, codes, "outside its levels");
        return named(
                codes,
                listed.stream()
                        .map(level -> x.type() == Values.Type.LABELLED && level.isNumeric()
                                ? x.labels().getOrDefault(level.at(0), textOf(level))
                                : textOf(level))
                        .toList());
    }

    private static String textOf(Values single) {
        return Objects.requireNonNullElse(single.text(0), "NA");
    }

    private static Values recoded(Values x, List<String> levels) {
        Map<String, Double> codes = new HashMap<>();
        levels.forEach(level -> codes.put(level, codes.size() + 1.0));
        return Values.ofFactor(Vectors.of(x.size(), row -> codes.getOrDefault(x.text(row), Double.NaN)), levels);
    }

    /** The factor under the labels that the call gives, if any. Levels that get the same label are merged. */
    private Values named(double[] codes, List<String> levels) {
        List<String> labels = given("labels")
                .map(list ->
                        evaluator.list(list).stream().map(Functions::textOf).toList())
                .orElse(levels);
        if (labels.size() != levels.size()) {
            throw evaluator.mistake(
                    needed("labels"),
                    "There are " + Text.count(labels.size(), "label") + " for " + Text.count(levels.size(), "level")
                            + ": " + Text.list(levels) + ".");
        }
        return recoded(
                Values.ofFactor(codes, labels), labels.stream().distinct().toList());
    }

    private void warnOfLost(Values x, double[] codes, String where) {
        int[] lost = Vectors.where(codes.length, row -> Double.isNaN(codes[row]) && !Double.isNaN(x.at(row)));
        if (lost.length > 0) {
            evaluator.warn(Text.quote(needed("x").text()) + " lies " + where + " in " + Text.count(lost.length, "row")
                    + ", with values such as " + Text.quote(String.valueOf(x.text(lost[0])))
                    + ". The category is blank there.");
        }
    }

    /** A number is the level's position, as in R. */
    private Values relevel() {
        Values x = x();
        Values reference = evaluator.single(needed("ref"));
        List<String> levels = new ArrayList<>(x.levels());
        int position = reference.isNumeric() ? (int) reference.at(0) - 1 : levels.indexOf(textOf(reference));
        if (position < 0 || position >= levels.size()) {
            throw evaluator.mistake(
                    needed("ref"),
                    "The reference must be one of " + Text.list(levels)
                            + ", in quotation marks, or its position among them.");
        }
        levels.add(0, levels.remove(position));
        return recoded(x, levels);
    }

    private Values cut() {
        Values x = evaluator.numbers(needed("x"));
        double[] breaks = evaluator.list(needed("breaks")).stream()
                .mapToDouble(each -> each.isNumeric() ? each.at(0) + 0.0 : Double.NaN)
                .sorted()
                .toArray();
        int last = breaks.length - 1;
        if (last < 1 || IntStream.range(0, last).anyMatch(k -> !(breaks[k] < breaks[k + 1]))) {
            throw evaluator.mistake(
                    needed("breaks"), "The breaks must be two or more different numbers, as in c(0, 15, 65, Inf).");
        }
        boolean right = flag("right", true);
        boolean closed = flag("include.lowest", false);
        double[] codes = Vectors.of(x.size(), row -> {
            int found = Arrays.binarySearch(breaks, x.at(row) + 0.0);
            int band = found < 0 ? -found - 1 : right ? found : found + 1;
            band = found >= 0 && closed ? Math.max(1, Math.min(last, band)) : band;
            return band >= 1 && band <= last ? band : Double.NaN;
        });
        warnOfLost(Values.ofNumbers(x.numbers()), codes, "outside the breaks");
        if (given("labels").filter(new Expression.Truth(false)::equals).isPresent()) {
            return Values.ofNumbers(codes);
        }
        return named(
                codes,
                IntStream.range(0, last)
                        .mapToObj(k -> (!right || (closed && k == 0) ? "[" : "(") + limit(breaks[k]) + ","
                                + limit(breaks[k + 1]) + (right || (closed && k == last - 1) ? "]" : ")"))
                        .toList());
    }

    /** In full, where R would write 1e+03. */
    private static String limit(double value) {
        return Double.isInfinite(value)
                ? (value < 0 ? "-Inf" : "Inf")
                : new BigDecimal(value)
                        .round(new MathContext(12))
                        .stripTrailingZeros()
                        .toPlainString();
    }
}
