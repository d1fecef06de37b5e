package org.quadrat.cli.options;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.run.Arguments;
import org.quadrat.cli.run.Purpose;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Text;
import org.quadrat.kriging.variogram.Family;
import org.quadrat.kriging.variogram.FitMethod;
import org.quadrat.kriging.variogram.VariogramFit;
import org.quadrat.kriging.variogram.VariogramFitter;
import picocli.CommandLine.Option;

/** How a variogram is fitted. */
@Purpose("Fitting the variogram")
public final class FitOptions {
    static final List<String> NAMES = List.of(
            "--family",
            "--fit",
            "--smoothness",
            "--anisotropy",
            "--cutoff",
            "--width",
            "--nested",
            "--measurement-error");

    @Option(
            names = "--family",
            paramLabel = "NAME",
            description = "Variogram family: auto (default), exponential, spherical, gaussian, matern or power.")
    String family = "auto";

    @Option(names = "--fit", paramLabel = "METHOD", description = "How to fit it: reml (default), ml, wls or ols.")
    FitMethod method = VariogramFitter.DEFAULT_METHOD;

    @Option(
            names = "--smoothness",
            paramLabel = "NU",
            description = "Fix the Matern smoothness instead of estimating it.")
    @Nullable
    Double smoothness;

    @Option(names = "--anisotropy", description = "Let the range depend on direction.")
    boolean anisotropy;

    @Option(
            names = "--cutoff",
            paramLabel = "D",
            description = "Longest distance in the empirical variogram (default: a third of the diagonal).")
    @Nullable
    Double cutoff;

    @Option(
            names = "--width",
            paramLabel = "D",
            description = "Width of its bins (default: a fifteenth of the cutoff).")
    @Nullable
    Double width;

    @Option(
            names = "--nested",
            description = "Fit two structures, of a short and a long range, if the data support both.")
    boolean nested;

    @Option(
            names = "--measurement-error",
            paramLabel = "V|all",
            description =
                    "Take the variance V of the fitted nugget, or all of it, as measurement error, which predictions then leave out. In a model that is written out, use error=V.")
    @Nullable
    String error;

    @Option(
            names = "--thorough",
            description = "Take no shortcuts on large data. It is several times slower, and seldom better.")
    boolean thorough;

    public VariogramFitter fitter() {
        VariogramFitter fitter = thorough ? VariogramFitter.by(method).thorough() : VariogramFitter.by(method);
        if (!family.equalsIgnoreCase("auto")) {
            Family chosen = Text.constant(Family.class, family, "variogram family");
            if (smoothness != null && chosen != Family.MATERN) {
                throw new InputException("--smoothness belongs to the matern family only. Leave it out.");
            }
            fitter = fitter.withFamily(chosen);
        }
        fitter = smoothness == null ? fitter : fitter.withSmoothness(smoothness);
        fitter = anisotropy ? fitter.withAnisotropy() : fitter;
        fitter = nested ? fitter.withSecondStructure() : fitter;
        fitter = error == null ? fitter : withError(fitter, error);
        fitter = cutoff == null ? fitter : fitter.withCutoff(cutoff);
        return width == null ? fitter : fitter.withBinWidth(width);
    }

    private static VariogramFitter withError(VariogramFitter fitter, String variance) {
        if (variance.equalsIgnoreCase("all")) {
            return fitter.withNuggetAsError();
        }
        try {
            return fitter.withMeasurementError(Double.parseDouble(variance));
        } catch (NumberFormatException notANumber) {
            throw new InputException(
                    "--measurement-error must be a variance or 'all', but is " + Text.quote(variance) + ".");
        }
    }

    /** Records the bins that a fit chose. */
    public static void record(VariogramFit fit, Arguments arguments) {
        arguments.resolve("cutoff", fit.empirical().cutoff());
        arguments.resolve("width", fit.empirical().binWidth());
    }
}
