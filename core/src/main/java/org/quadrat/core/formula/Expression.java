package org.quadrat.core.formula;

import java.io.Serializable;
import java.math.BigDecimal;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A parsed piece of a formula or a calculation. Its text is written as R would deparse it, since coefficients are named by it. */
sealed interface Expression extends Serializable {
    String text();

    /** The expressions that it is made of. */
    default List<Expression> parts() {
        return List.of();
    }

    /** The columns that it reads, in order of appearance. */
    default Stream<String> variables() {
        Stream.Builder<String> names = Stream.builder();
        Deque<Expression> waiting = new ArrayDeque<>(List.of(this));
        while (!waiting.isEmpty()) {
            Expression next = waiting.pop();
            if (next instanceof Variable variable) {
                names.add(variable.name());
            }
            List<Expression> parts = next.parts();
            IntStream.range(0, parts.size()).forEach(k -> waiting.push(parts.get(parts.size() - 1 - k)));
        }
        return names.build();
    }

    record Constant(double value) implements Expression {
        @Override
        public String text() {
            if (!Double.isFinite(value)) {
                return Double.isNaN(value) ? "NA" : "Inf";
            }
            // R writes whichever of 100000 and 1e+05 is shorter.
            BigDecimal exact = BigDecimal.valueOf(value).stripTrailingZeros();
            String plain = exact.toPlainString();
            String scientific = String.format(Locale.ROOT, "%." + (exact.precision() - 1) + "e", value);
            return scientific.length() < plain.length() ? scientific : plain;
        }
    }

    record Truth(boolean value) implements Expression {
        @Override
        public String text() {
            return value ? "TRUE" : "FALSE";
        }
    }

    record Quoted(String value) implements Expression {
        @Override
        public String text() {
            return '"' + value.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
        }
    }

    record Variable(String name) implements Expression {
        @Override
        public String text() {
            return name.matches("[\\p{L}.][\\p{L}\\p{N}._]*") && !Parser.isReserved(name) ? name : "`" + name + "`";
        }
    }

    /**
     * A function of its arguments. Parentheses are the function with no name.
     *
     * @param names each argument's name, or an empty one if it is given by position
     */
    record Call(String function, List<Expression> parts, List<String> names) implements Expression {
        Expression argument() {
            return parts.get(0);
        }

        /** Whether this is the named function, with no argument but its first. */
        boolean is(String name) {
            return function.equals(name) && parts.size() == 1;
        }

        @Override
        public String text() {
            return IntStream.range(0, parts.size())
                    .mapToObj(k -> (names.get(k).isEmpty() ? "" : names.get(k) + " = ")
                            + parts.get(k).text())
                    .collect(Collectors.joining(", ", function + "(", ")"));
        }
    }

    record Negation(Expression operand) implements Expression {
        @Override
        public String text() {
            return "-" + operand.text();
        }

        @Override
        public List<Expression> parts() {
            return List.of(operand);
        }
    }

    record Not(Expression operand) implements Expression {
        @Override
        public String text() {
            return "!" + operand.text();
        }

        @Override
        public List<Expression> parts() {
            return List.of(operand);
        }
    }

    /** One of the operators {@code + - * / ^ :}, which also join a formula's terms. */
    record Binary(char operator, Expression left, Expression right) implements Expression {
        @Override
        public String text() {
            return left.text() + ("+-*".indexOf(operator) >= 0 ? " " + operator + " " : operator) + right.text();
        }

        @Override
        public List<Expression> parts() {
            return List.of(left, right);
        }
    }

    /** A comparison, {@code &}, {@code |}, or an operator between per cent signs. */
    record Operation(String operator, Expression left, Expression right) implements Expression {
        @Override
        public String text() {
            return left.text() + (operator.matches("%/?%") ? operator : " " + operator + " ") + right.text();
        }

        @Override
        public List<Expression> parts() {
            return List.of(left, right);
        }
    }
}
