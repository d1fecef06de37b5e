package org.quadrat.design.stratification;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Table;
import org.quadrat.kriging.prediction.Predictions;

/** The columns of a frame that hold a map made elsewhere, and how that map's errors are correlated. */
public final class MapColumns extends CopyOnChange<MapColumns> {
    public static final String DEFAULT_PREDICTIONS = "pred";
    public static final String DEFAULT_VARIANCES = "var";
    public static final double DEFAULT_R2 = 1;

    /** The form of the errors' covariance when a range is given. Without a range they are independent. */
    public static final ErrorCovariance.Kind DEFAULT_COVARIANCE = ErrorCovariance.Kind.PRODUCT;

    private Optional<String> predictions = Optional.empty();
    private Optional<String> variances = Optional.empty();
    private OptionalDouble practicalRange = OptionalDouble.empty();
    private Optional<ErrorCovariance.Kind> covariance = Optional.empty();
    private double r2 = DEFAULT_R2;

    private MapColumns() {}

    /** The columns {@code pred} and {@code var}, with independent errors. */
    public static MapColumns standard() {
        return new MapColumns();
    }

    public MapColumns withPredictions(String column) {
        return changed(copy -> copy.predictions = Optional.of(column));
    }

    public MapColumns withVariances(String column) {
        return changed(copy -> copy.variances = Optional.of(column));
    }

    /** The distance at which the errors' correlation has fallen to 5%. */
    public MapColumns withPracticalRange(double distance) {
        return changed(copy -> copy.practicalRange = OptionalDouble.of(distance));
    }

    public MapColumns with(ErrorCovariance.Kind form) {
        return changed(copy -> copy.covariance = Optional.of(form));
    }

    /** Squared differences of predictions are divided by this. */
    public MapColumns withR2(double value) {
        return changed(copy -> copy.r2 = value);
    }

    /** The form of covariance that these options come to. */
    public ErrorCovariance.Kind covariance() {
        return covariance.orElse(practicalRange.isPresent() ? DEFAULT_COVARIANCE : ErrorCovariance.Kind.INDEPENDENT);
    }

    /** Whether the table has the column of predictions. */
    public boolean areIn(Table table) {
        return table.has(predictions.orElse(DEFAULT_PREDICTIONS));
    }

    boolean wereNamed() {
        return predictions.isPresent();
    }

    boolean needLocations() {
        return practicalRange.isPresent();
    }

    /** Reads the map, and tells the listener of anything that was assumed. */
    public GeneralisedDistance read(Table table, Locations locations, Consumer<Notice> told) {
        return read(table, locations, true, told);
    }

    /** Unless {@code needsVariances}, a table without them is taken to have exact predictions. */
    GeneralisedDistance read(Table table, Locations locations, boolean needsVariances, Consumer<Notice> told) {
        double[] means = table.numbers(predictions.orElse(DEFAULT_PREDICTIONS));
        String name = variances.orElse(DEFAULT_VARIANCES);
        double[] errors = new double[table.rowCount()];
        if (needsVariances || table.has(name) || variances.isPresent()) {
            errors = table.column(name).numbers(value -> value >= 0, "a variance of 0 or more");
        } else {
            told.accept(Notice.warning(table.source() + " has no column " + Text.quote(name)
                    + ", so predictions were taken to be exact. If they are not, the strata's sd is too small."));
        }
        if (covariance() == ErrorCovariance.Kind.KRIGING) {
            throw new InputException(
                    "The kriging errors' own covariance is not in a file of predictions. Use product or mean here, or let a design do the kriging.");
        }
        if (covariance.isEmpty() && practicalRange.isEmpty() && Vectors.max(errors) > 0) {
            told.accept(Notice.warning("No practical range was given" + Settings.see("practical-range")
                    + ", so prediction errors were taken to be independent."));
        }
        return GeneralisedDistance.of(
                        Predictions.of(locations, means, errors),
                        ErrorCovariance.of(
                                covariance(),
                                () -> practicalRange.orElseThrow(() -> new InputException(
                                        "The " + Text.label(covariance()) + " covariance needs a practical range.",
                                        "practical-range"))))
                .withR2(r2);
    }
}
