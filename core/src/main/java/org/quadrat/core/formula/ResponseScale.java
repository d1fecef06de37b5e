package org.quadrat.core.formula;

import org.quadrat.core.InputException;
import org.quadrat.core.internal.Text;

/**
 * The link between a model's response t and the original quantity y: t = f(k·y + c), where f is the logarithm, the
 * square root or nothing. In {@code log(income + 1000)} the quantity is {@code income}; in {@code log(price/area)} it
 * is {@code price/area}.
 */
public final class ResponseScale {
    /** The function f. */
    public enum Transformation {
        NONE,
        LOG,
        SQRT
    }

    private final Transformation transformation;
    private final double factor;
    private final double shift;
    private final String quantity;

    private ResponseScale(Transformation transformation, double factor, double shift, String quantity) {
        this.transformation = transformation;
        this.factor = factor;
        this.shift = shift;
        this.quantity = quantity;
    }

    static ResponseScale of(Expression response) {
        Expression rest = unwrap(response);
        Transformation transformation = Transformation.NONE;
        if (rest instanceof Expression.Call call && (call.is("log") || call.is("sqrt"))) {
            transformation = call.function().equals("log") ? Transformation.LOG : Transformation.SQRT;
            rest = unwrap(call.argument());
        }
        double factor = 1;
        double shift = 0;
        while (rest instanceof Expression.Binary binary) {
            char operator = binary.operator();
            if (binary.right() instanceof Expression.Constant right && operator != '^') {
                shift += operator == '+' ? factor * right.value() : operator == '-' ? -factor * right.value() : 0;
                factor *= operator == '*' ? right.value() : operator == '/' ? 1 / right.value() : 1;
                rest = unwrap(binary.left());
            } else if (binary.left() instanceof Expression.Constant left && "+-*".indexOf(operator) >= 0) {
                shift += operator == '*' ? 0 : factor * left.value();
                factor *= operator == '*' ? left.value() : operator == '-' ? -1 : 1;
                rest = unwrap(binary.right());
            } else {
                break;
            }
        }
        if (!isPlainArithmetic(rest) || !(Math.abs(factor) > 0 && Double.isFinite(factor))) {
            throw new InputException(
                    "The response " + Text.quote(response.text())
                            + " cannot be taken back to its original scale. Use a column, its log or its square root, with any shift: log(income + 1000).",
                    "formula");
        }
        return new ResponseScale(transformation, factor, shift, rest.text());
    }

    private static Expression unwrap(Expression expression) {
        return expression instanceof Expression.Call call
                        && (call.function().isEmpty() || call.function().equals("I"))
                ? unwrap(call.argument())
                : expression;
    }

    /** A column, or columns joined by + − * and /. */
    private static boolean isPlainArithmetic(Expression expression) {
        Expression inner = unwrap(expression);
        return inner instanceof Expression.Variable
                || (inner instanceof Expression.Binary binary
                        && binary.operator() != '^'
                        && isPlainArithmetic(binary.left())
                        && isPlainArithmetic(binary.right()));
    }

    public Transformation transformation() {
        return transformation;
    }

    /** The original quantity, such as {@code price}. */
    public String quantity() {
        return quantity;
    }

    /** Returns the original quantity y that gives this response t. */
    public double original(double response) {
        return mean(response, 0);
    }

    /**
     * Returns the expectation of y when the response is normal with mean μ and variance s². That of k·y + c is exp(μ +
     * s²/2) for a logarithm and μ² + s² for a square root, from which the shift and the factor are then undone.
     */
    public double mean(double mean, double variance) {
        double inner = switch (transformation) {
            case NONE -> mean;
            case LOG -> Math.exp(mean + variance / 2);
            case SQRT -> mean * mean + variance;
        };
        return (inner - shift) / factor;
    }

    /**
     * Cov(y₁, y₂) for two normal responses that each have the given mean and variance, and the given covariance c:
     * from exp(2μ + s²)·(exp(c) − 1) for a log, 4μ²c + 2c² for a root. With c = s² it is the variance of y.
     */
    public double covariance(double mean, double variance, double covariance) {
        double inner = switch (transformation) {
            case NONE -> covariance;
            case LOG -> Math.exp(2 * mean + variance) * Math.expm1(covariance);
            case SQRT -> 4 * mean * mean * covariance + 2 * covariance * covariance;
        };
        return inner / (factor * factor);
    }
}
