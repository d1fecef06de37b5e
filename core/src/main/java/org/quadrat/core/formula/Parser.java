package org.quadrat.core.formula;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Spelling;
import org.quadrat.core.internal.Text;

/**
 * Parses formulas and calculations by recursive descent. R's precedence runs, from the tightest: {@code ^}, sign, {@code :},
 * {@code %in%} and its like, {@code * /}, {@code + -}, comparisons, {@code !}, {@code &}, {@code |}.
 */
final class Parser {
    private static final Pattern NUMBER = Pattern.compile("(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][+-]?\\d+)?L?");
    private static final Pattern NAME = Pattern.compile("`[^`]+`|[\\p{L}._][\\p{L}\\p{M}\\p{N}._\\u200C]*");
    private static final Pattern ARGUMENT_NAME = Pattern.compile("[\\w.]+(?=\\s*=(?!=))");
    private static final Pattern COMPARISON = Pattern.compile("[=!<>]=|>|<(?!-)");
    private static final Pattern OR = Pattern.compile("\\|\\|?");
    private static final Pattern AND = Pattern.compile("&&?");
    private static final Pattern SPECIAL = Pattern.compile("%(in|/)?%");
    private static final Map<String, Expression> RESERVED = Map.of(
            "TRUE", new Expression.Truth(true),
            "FALSE", new Expression.Truth(false),
            "NA", new Expression.Constant(Double.NaN),
            "Inf", new Expression.Constant(Double.POSITIVE_INFINITY));

    private static final int DEEPEST = 100;
    private static final int MOST_OPERATORS = 1000;
    private static final int LONGEST = 10_000;

    private final String text;
    private final String kind;
    private final IdentityHashMap<Expression, Integer> places = new IdentityHashMap<>();
    private int position;
    private int depth;
    private int operators;

    /** The kind is what messages call the text: "formula" or "expression". */
    Parser(String text, String kind) {
        if (text.length() > LONGEST) {
            throw new InputException("The " + kind + " is longer than " + LONGEST + " characters.");
        }
        this.text = text;
        this.kind = kind;
    }

    static boolean isReserved(String name) {
        return RESERVED.containsKey(name);
    }

    /** The two sides of the tilde. */
    List<Expression> sides() {
        Expression response = either();
        expect('~');
        return List.of(response, rest());
    }

    /** The name before {@code =} or {@code <-}. */
    String assigned() {
        String name = token(NAME).orElseThrow(() -> unexpected("the new column's name"));
        if (token(Pattern.compile("=(?!=)|<-")).isEmpty()) {
            throw unexpected("'=', as in 'each = income / size',");
        }
        return name.replace("`", "");
    }

    /** All that is left of the text. */
    Expression rest() {
        Expression whole = either();
        if (next() == '=') {
            throw mistake(position, "A comparison for equality is written ==.");
        }
        if (text.startsWith("<-", position)) {
            throw mistake(position, "In R, <- assigns. To compare with a negative number, put a space after the <.");
        }
        if (position < text.length()) {
            throw unexpected("an operator such as +");
        }
        return whole;
    }

    private Expression either() {
        return operations(OR, () -> operations(AND, this::negated));
    }

    private Expression negated() {
        int start = here();
        return accept('!') ? at(start, new Expression.Not(nested(this::negated))) : comparison();
    }

    private Expression comparison() {
        Expression left = sum();
        int start = here();
        Optional<String> operator = token(COMPARISON);
        if (operator.isEmpty()) {
            return left;
        }
        Expression result = at(start, new Expression.Operation(operator.get(), left, sum()));
        int second = here();
        if (token(COMPARISON).isPresent()) {
            throw mistake(second, "Comparisons cannot be chained. Join them with &, as in 15 <= age & age < 65.");
        }
        return result;
    }

    private Expression sum() {
        return chain("+-", () -> chain("*/", () -> operations(SPECIAL, () -> chain(":", this::signed))));
    }

    private Expression chain(String signs, Supplier<Expression> operand) {
        Expression result = operand.get();
        while (signs.indexOf(next()) >= 0) {
            int start = operatorAt(position++);
            result = at(start, new Expression.Binary(text.charAt(start), result, operand.get()));
        }
        return result;
    }

    private Expression operations(Pattern signs, Supplier<Expression> operand) {
        Expression result = operand.get();
        while (true) {
            int start = here();
            Optional<String> sign = token(signs);
            if (sign.isEmpty()) {
                return result;
            }
            String single = sign.get().replace("&&", "&").replace("||", "|");
            result = at(operatorAt(start), new Expression.Operation(single, result, operand.get()));
        }
    }

    private int operatorAt(int place) {
        if (++operators > MOST_OPERATORS) {
            throw new InputException("The " + kind + " has more than " + MOST_OPERATORS + " operators.");
        }
        return place;
    }

    private Expression nested(Supplier<Expression> inner) {
        if (++depth > DEEPEST) {
            throw new InputException("The " + kind + " is nested more than " + DEEPEST + " deep.");
        }
        Expression result = inner.get();
        depth--;
        return result;
    }

    private Expression signed() {
        return nested(() -> {
            int start = here();
            Expression base = accept('-') ? at(start, new Expression.Negation(signed())) : at(start, atom());
            int power = here();
            return accept('^') ? at(power, new Expression.Binary('^', base, signed())) : base;
        });
    }

    private Expression atom() {
        int start = here();
        if (accept('(')) {
            Expression inner = either();
            expect(')');
            return new Expression.Call("", List.of(inner), List.of(""));
        }
        if (next() == '"' || next() == '\'') {
            return quoted();
        }
        Optional<String> number = token(NUMBER);
        if (number.isPresent()) {
            return new Expression.Constant(
                    Require.finite(Double.parseDouble(number.get().replace("L", "")), "A number in the " + kind));
        }
        String name = token(NAME).orElseThrow(() -> unexpected("a column name or a number"));
        if (!accept('(')) {
            return RESERVED.getOrDefault(name, new Expression.Variable(name.replace("`", "")));
        }
        if (!Signatures.names().contains(name)) {
            throw mistake(
                    start,
                    "It calls an unknown function, " + Text.quote(name) + "."
                            + Spelling.suggestion(name, Signatures.names()) + " The functions are "
                            + String.join(", ", Signatures.names()) + ".");
        }
        Expression.Call call = arguments(name);
        Signatures.fault(call).ifPresent(fault -> {
            throw mistake(start, fault);
        });
        return call;
    }

    private Expression.Call arguments(String function) {
        List<Expression> parts = new ArrayList<>();
        List<String> names = new ArrayList<>();
        do {
            names.add(token(ARGUMENT_NAME).filter(name -> accept('=')).orElse(""));
            parts.add(either());
        } while (accept(','));
        expect(')');
        return new Expression.Call(function, List.copyOf(parts), List.copyOf(names));
    }

    private Expression quoted() {
        int start = position;
        char mark = text.charAt(position++);
        StringBuilder value = new StringBuilder();
        for (; position < text.length(); position++) {
            if (text.charAt(position) == mark) {
                position++;
                return new Expression.Quoted(value.toString());
            }
            position += text.charAt(position) == '\\' && position + 1 < text.length() ? 1 : 0;
            value.append(text.charAt(position));
        }
        throw mistake(start, "This quotation mark is never closed.");
    }

    private Expression at(int place, Expression expression) {
        places.put(expression, place);
        return expression;
    }

    private Optional<String> token(Pattern pattern) {
        Matcher matcher = pattern.matcher(text).region(here(), text.length());
        if (!matcher.lookingAt()) {
            return Optional.empty();
        }
        position = matcher.end();
        return Optional.of(matcher.group());
    }

    /** The position of the next character after any spaces. */
    private int here() {
        while (position < text.length() && Character.isWhitespace(text.charAt(position))) {
            position++;
        }
        return position;
    }

    /** That character, or 0 at the end. */
    private char next() {
        return here() < text.length() ? text.charAt(position) : 0;
    }

    private boolean accept(char wanted) {
        boolean found = next() == wanted;
        position += found ? 1 : 0;
        return found;
    }

    private void expect(char wanted) {
        if (!accept(wanted)) {
            throw next() == '='
                    ? mistake(position, "A comparison for equality is written ==.")
                    : unexpected("'" + wanted + "'");
        }
    }

    private InputException unexpected(String wanted) {
        String place = here() == text.length()
                ? "at its end"
                : "at character " + (position + 1) + ", where it has '" + next() + "'";
        return new InputException("The " + kind + " " + Text.quote(text) + " needs " + wanted + " " + place + ". "
                + (kind.equals("formula")
                        ? "A formula reads like 'log(price) ~ log(area) + region', or 'price ~ 1'"
                        : "Text goes in quotation marks, as in region == \"north\"")
                + "; put backticks around odd column names." + pointer(position));
    }

    /** A refusal that points at a part which this parser made. */
    InputException mistake(Expression part, String fault) {
        return mistake(places.getOrDefault(part, 0), fault);
    }

    private InputException mistake(int place, String fault) {
        return new InputException("The " + kind + " " + Text.quote(text) + " has a mistake at character " + (place + 1)
                + ". " + fault + pointer(place));
    }

    /** The text around a place, with a mark under it. */
    private String pointer(int place) {
        int from = Math.max(0, place - 60);
        return "\n  "
                + text.substring(from, Math.min(text.length(), place + 40)).replaceAll("\\s", " ") + "\n  "
                + " ".repeat(place - from) + "^";
    }
}
