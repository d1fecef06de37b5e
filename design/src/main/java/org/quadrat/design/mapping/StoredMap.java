package org.quadrat.design.mapping;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.space.Locations;
import org.quadrat.kriging.Observations;
import org.quadrat.kriging.mapping.Mapper;
import org.quadrat.kriging.mapping.SpatialModel;
import org.quadrat.kriging.prediction.CrossValidation;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.kriging.variogram.FitMethod;
import org.quadrat.kriging.variogram.VariogramFit;
import org.quadrat.kriging.variogram.VariogramModel;

/**
 * All that is slow to find in a {@link CheckedMap}, as plain values. With the same frame and last round, it gives that map again.
 *
 * @param sharedVariances see {@link Predictions#sharedVariances}
 * @param linearMeans what the linear trend alone predicts
 */
@Internal
public record StoredMap(
        Summary summary, double[] means, double[] variances, double[] sharedVariances, double[] linearMeans) {
    /** How last round's covariates were used. */
    public enum Covariates {
        AS_GIVEN,
        REINED_IN,
        LEFT_OUT
    }

    /** The part that does not grow with the frame. A map without a variogram has an empty list of them. */
    public record Summary(
            MapOrigin origin,
            Covariates covariates,
            String trend,
            String description,
            Map<String, Double> shares,
            List<Variogram> variograms,
            HeldOut heldOut,
            List<Notice> notices) {}

    /** Cross-validated predictions of some of last round's rows. */
    public record HeldOut(boolean byClusters, int[] rows, double[] means, double[] variances) {}

    /** The model as text, and its fit unless it was given. */
    public record Variogram(String model, @Nullable Fit fit) {}

    /** A {@link VariogramFit} without its bins, which are quick to count again. */
    public record Fit(
            FitMethod method,
            Map<String, Double> coefficients,
            @Nullable Double logLikelihood,
            boolean converged,
            List<Candidate> candidates) {}

    public record Candidate(String model, double criterion, double aic, boolean converged) {}

    static StoredMap of(CheckedMap map, MapOrigin origin, Covariates covariates) {
        CrossValidation validation = map.corrected().validation();
        Predictions frame = map.predictions();
        return new StoredMap(
                new Summary(
                        origin,
                        covariates,
                        map.trend(),
                        map.description(),
                        map.shares(),
                        map.model().map(StoredMap::of).stream().toList(),
                        new HeldOut(
                                map.heldOutClusters(),
                                validation.rows(),
                                validation.predictions().meansInPlace(),
                                validation.predictions().variancesInPlace()),
                        map.notices()),
                frame.meansInPlace(),
                frame.variancesInPlace(),
                frame.sharedVariances(),
                map.linearPredictions().orElseThrow());
    }

    private static Variogram of(SpatialModel model) {
        return new Variogram(
                model.variogram().toString(),
                model.fit()
                        .map(fit -> new Fit(
                                fit.method(),
                                fit.coefficients(),
                                fit.logLikelihood().isPresent()
                                        ? fit.logLikelihood().getAsDouble()
                                        : null,
                                fit.converged(),
                                fit.candidates().stream()
                                        .map(each -> new Candidate(
                                                each.model().toString(),
                                                each.criterion(),
                                                each.aic(),
                                                each.converged()))
                                        .toList()))
                        .orElse(null));
    }

    Optional<SpatialModel> model(Mapper mapper, Observations observations) {
        return summary.variograms.stream().findFirst().map(stored -> {
            VariogramModel model = VariogramModel.parse(stored.model);
            return mapper.model(
                    observations,
                    model,
                    Optional.ofNullable(stored.fit)
                            .map(fit -> new VariogramFit(
                                    model,
                                    fit.method,
                                    fit.coefficients,
                                    fit.logLikelihood == null
                                            ? OptionalDouble.empty()
                                            : OptionalDouble.of(fit.logLikelihood),
                                    fit.converged,
                                    mapper.fitter().empirical(observations),
                                    fit.candidates.stream()
                                            .map(each -> new VariogramFit.Candidate(
                                                    VariogramModel.parse(each.model),
                                                    each.criterion,
                                                    each.aic,
                                                    each.converged))
                                            .toList(),
                                    List.of())));
        });
    }

    Predictions predictions(Locations places) {
        return Predictions.stored(
                places.size() == means.length ? places : places.select(Vectors.indices(means.length)),
                means,
                variances,
                sharedVariances);
    }

    CrossValidation validation(PriorSample prior) {
        HeldOut held = summary.heldOut;
        return CrossValidation.stored(
                held.rows,
                Vectors.select(prior.values(), held.rows),
                Predictions.of(prior.observations().locations().select(held.rows), held.means, held.variances));
    }
}
