package org.quadrat.core.formula;

import java.io.Serializable;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.stream.Stream;

/** A parsed piece of a formula. Its text is written as R would deparse it, since coefficients are named by it. */
sealed interface Expression extends Serializable {
    String text();

    /** The columns that it reads, in order of appearance. */
    Stream<String> variables();

    record Constant(double value) implements Expression {
        @Override
        public String text() {
            // R writes whichever of 100000 and 1e+05 is shorter.
            BigDecimal exact = BigDecimal.valueOf(value).stripTrailingZeros();
            String plain = exact.toPlainString();
            String scientific = String.format(Locale.ROOT, "%." + (exact.precision() - 1) + "e", value);
            return scientific.length() < plain.length() ? scientific : plain;
        }

        @Override
        public Stream<String> variables() {
            return Stream.empty();
        }
    }

    record Variable(String name) implements Expression {
        @Override
        public String text() {
            return name.matches("[\\p{L}.][\\p{L}\\p{N}._]*") ? name : "`" + name + "`";
        }

        @Override
        public Stream<String> variables() {
            return Stream.of(name);
        }
    }

    /** A function of one argument. Parentheses are the function with no name. */
    record Call(String function, Expression argument) implements Expression {
        @Override
        public String text() {
            return function + "(" + argument.text() + ")";
        }

        @Override
        public Stream<String> variables() {
            return argument.variables();
        }
    }

    record Negation(Expression operand) implements Expression {
        @Override
        public String text() {
            return "-" + operand.text();
        }

        @Override
        public Stream<String> variables() {
            return operand.variables();
        }
    }

    record Binary(char operator, Expression left, Expression right) implements Expression {
        @Override
        public String text() {
            return left.text() + ("+-*".indexOf(operator) >= 0 ? " " + operator + " " : operator) + right.text();
        }

        @Override
        public Stream<String> variables() {
            return Stream.concat(left.variables(), right.variables());
        }
    }
}
