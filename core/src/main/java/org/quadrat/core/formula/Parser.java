package org.quadrat.core.formula;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Spelling;
import org.quadrat.core.internal.Text;

/** Parses a formula by recursive descent, with R's precedence: {@code ^}, sign, {@code :}, {@code * /}, {@code + -}. */
final class Parser {
    private static final List<String> FUNCTIONS = List.of("log", "sqrt", "scale", "factor", "offset", "I");
    private static final Pattern NUMBER = Pattern.compile("(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][+-]?\\d+)?");
    private static final Pattern NAME = Pattern.compile("`[^`]+`|[\\p{L}._][\\p{L}\\p{M}\\p{N}._\\u200C]*");
    private static final int DEEPEST = 100;
    private static final int LONGEST = 10_000;

    private final String text;
    private int position;
    private int depth;

    Parser(String text) {
        if (text.length() > LONGEST) {
            throw new InputException("The formula is longer than " + LONGEST + " characters.", "formula");
        }
        this.text = text;
    }

    /** The two sides of the tilde. */
    List<Expression> sides() {
        Expression response = sum();
        expect('~');
        Expression predictors = sum();
        if (next() != 0) {
            throw unexpected("an operator such as +");
        }
        return List.of(response, predictors);
    }

    private Expression sum() {
        return chain("+-", () -> chain("*/", () -> chain(":", this::signed)));
    }

    private Expression chain(String operators, Supplier<Expression> operand) {
        Expression result = operand.get();
        while (next() != 0 && operators.indexOf(next()) >= 0) {
            result = new Expression.Binary(text.charAt(position++), result, operand.get());
        }
        return result;
    }

    private Expression signed() {
        if (++depth > DEEPEST) {
            throw new InputException("The formula is nested more than " + DEEPEST + " deep.", "formula");
        }
        Expression result = accept('-') ? new Expression.Negation(signed()) : atom();
        if (accept('^')) {
            result = new Expression.Binary('^', result, signed());
        }
        depth--;
        return result;
    }

    private Expression atom() {
        if (accept('(')) {
            return call("");
        }
        Optional<String> number = token(NUMBER);
        if (number.isPresent()) {
            return new Expression.Constant(Require.finite(Double.parseDouble(number.get()), "A number in a formula"));
        }
        String name = token(NAME).orElseThrow(() -> unexpected("a column name or a number"));
        if (!accept('(')) {
            return new Expression.Variable(name.replace("`", ""));
        }
        if (!FUNCTIONS.contains(name)) {
            throw new InputException("The formula calls an unknown function, " + Text.quote(name) + "."
                    + Spelling.suggestion(name, FUNCTIONS) + " The functions are " + String.join(", ", FUNCTIONS)
                    + ".");
        }
        return call(name);
    }

    private Expression call(String function) {
        Expression argument = sum();
        expect(')');
        return new Expression.Call(function, argument);
    }

    private Optional<String> token(Pattern pattern) {
        Matcher matcher = pattern.matcher(text).region(position, text.length());
        if (!matcher.lookingAt()) {
            return Optional.empty();
        }
        position = matcher.end();
        return Optional.of(matcher.group());
    }

    /** The next character after any spaces, or 0 at the end. */
    private char next() {
        while (position < text.length() && Character.isWhitespace(text.charAt(position))) {
            position++;
        }
        return position < text.length() ? text.charAt(position) : 0;
    }

    private boolean accept(char wanted) {
        boolean found = next() == wanted;
        position += found ? 1 : 0;
        return found;
    }

    private void expect(char wanted) {
        if (!accept(wanted)) {
            throw unexpected("'" + wanted + "'");
        }
    }

    private InputException unexpected(String wanted) {
        String place =
                next() == 0 ? "at its end" : "at character " + (position + 1) + ", where it has '" + next() + "'";
        return new InputException(
                "The formula " + Text.quote(text) + " needs " + wanted + " " + place
                        + ". A formula reads like 'log(price) ~ log(area) + region', or 'price ~ 1'; put backticks around odd column names.");
    }
}
