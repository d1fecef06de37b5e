package org.quadrat.core.formula;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Text;

/** The right-hand side of a formula, expanded as R expands it. A term is the set of expressions that it multiplies. */
final class Terms implements Serializable {
    private static final long serialVersionUID = 1L;

    private static final int MOST_TERMS = 2000;

    private final Set<Expression> inOrderOfAppearance = new LinkedHashSet<>();
    private final List<Expression> offsets = new ArrayList<>();
    private final List<List<Expression>> terms;
    private boolean intercept = true;

    Terms(Expression rightSide) {
        Set<Set<Expression>> expanded = expand(rightSide, true);
        terms = expanded.stream()
                .map(term -> inOrderOfAppearance.stream().filter(term::contains).toList())
                .sorted(Comparator.comparingInt(List::size))
                .toList();
    }

    /** Main effects first, then interactions by their order. */
    List<List<Expression>> terms() {
        return terms;
    }

    List<Expression> offsets() {
        return offsets;
    }

    boolean hasIntercept() {
        return intercept;
    }

    private Set<Set<Expression>> expand(Expression expression, boolean added) {
        Set<Set<Expression>> result = new LinkedHashSet<>();
        if (expression instanceof Expression.Binary binary) {
            return combine(binary, added);
        } else if (expression instanceof Expression.Constant constant) {
            if (constant.value() != 0 && constant.value() != 1) {
                throw needsProtection(expression);
            }
            intercept = (constant.value() == 1) == added;
        } else if (expression instanceof Expression.Operation
                || expression instanceof Expression.Not
                || expression instanceof Expression.Quoted
                || expression instanceof Expression.Truth) {
            throw needsProtection(expression);
        } else if (expression instanceof Expression.Negation negation) {
            if (!expand(negation.operand(), !added).isEmpty()) {
                throw needsProtection(expression);
            }
        } else if (expression instanceof Expression.Call call && call.function().isEmpty()) {
            return expand(call.argument(), added);
        } else if (expression instanceof Expression.Call call && call.function().equals("offset")) {
            if (!added) {
                throw new InputException("An offset cannot be subtracted. Write + offset(-"
                        + call.argument().text() + ").");
            }
            offsets.add(call.argument());
        } else {
            inOrderOfAppearance.add(expression);
            result.add(Set.of(expression));
        }
        return result;
    }

    private Set<Set<Expression>> combine(Expression.Binary binary, boolean added) {
        char operator = binary.operator();
        if (operator == '/' || operator == '^') {
            throw needsProtection(binary);
        }
        Set<Set<Expression>> left = expand(binary.left(), added);
        Set<Set<Expression>> right = expand(binary.right(), added != (operator == '-'));
        Set<Set<Expression>> result = new LinkedHashSet<>();
        if (operator != ':') {
            result.addAll(left);
        }
        if (operator == '-') {
            result.removeAll(right);
        } else if (operator != ':') {
            result.addAll(right);
        }
        if (operator == ':' || operator == '*') {
            if (left.isEmpty() || right.isEmpty()) {
                throw needsProtection(binary);
            }
            if ((long) left.size() * right.size() > MOST_TERMS) {
                throw new InputException("The formula has more than " + MOST_TERMS + " interactions. Use fewer.");
            }
            left.forEach(a -> right.forEach(
                    b -> result.add(Stream.concat(a.stream(), b.stream()).collect(Collectors.toSet()))));
        }
        return result;
    }

    private static InputException needsProtection(Expression expression) {
        return new InputException("The formula cannot use " + Text.quote(expression.text())
                + " as a term. For arithmetic, write I(" + expression.text() + ").");
    }

    static String text(List<Expression> term) {
        return term.stream().map(Expression::text).collect(Collectors.joining(":"));
    }
}
