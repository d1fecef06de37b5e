package org.quadrat.smallarea.internal.validation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.ToDoubleFunction;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Refusals;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Progress;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.fieldwork.DesignColumns;
import org.quadrat.sampling.fieldwork.DrawnSample;
import org.quadrat.sampling.fieldwork.SampleDescription;
import org.quadrat.sampling.fieldwork.SampleDrawer;
import org.quadrat.sampling.fieldwork.SamplingFrame;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.Performance;

/** Draws repeated samples from a known population, and scores what some methods make of them. */
public final class RepeatedSamples {

    /**
     * The figures that are scored together.
     *
     * @param level the name of the column of areas
     * @param sampled whether the areas had a sample
     */
    public record Kind(String method, String level, String indicator, boolean sampled) {}

    /** One method's figure for one area, from one sample. */
    public record Figure(Kind kind, AreaEstimate estimate, boolean converged) {

        private List<String> subject() {
            return List.of(kind.level, kind.indicator, estimate.area());
        }
    }

    /** One sample: its rows of the population, and their design. */
    public record Drawn(Table rows, SampleDescription design, List<Notice> notices) {}

    /** Gives each replicate's sample. */
    public interface Source {
        Drawn draw(int replicate, RandomStreams random);
    }

    /** The column that a sample from a list has its weights in. */
    private static final String WEIGHT = "weight of the draw";

    /** Samples that are drawn afresh. A population that is itself a survey has weights, which play no part here and would clash with the draw's. */
    public static Source drawnBy(SampleDrawer design, Table population) {
        SamplingFrame frame = SamplingFrame.withoutIdentifiers(
                population.without(column -> column.name().equals("weight")));
        return (replicate, random) -> {
            DrawnSample drawn =
                    design.draw(frame, random.stream("sample").generator().nextLong());
            return new Drawn(drawn.toTable(), drawn.design(), drawn.notices());
        };
    }

    /**
     * Samples that a design has listed as {@code draw, id, weight}.
     *
     * @param key the population's column of those identifiers
     */
    public static Source listedIn(Table draws, Table population, String key, Optional<String> clusters) {
        Groups ids = Groups.of(Columns.key(population, key).identifiers());
        Column id = draws.column("id");
        id.refuseAny(
                row -> ids.indexOf(id.label(row)) < 0,
                "is not in the column " + Text.quote(key) + " of " + population.source()
                        + ". For a frame of areas, take the draws through that population" + Settings.see("rehearse"));
        Groups samples = draws.groups("draw");
        double[] weights = draws.numbers("weight");
        return (replicate, random) -> {
            int[] rows = samples.members(replicate);
            return new Drawn(
                    population
                            .select(Arrays.stream(rows)
                                    .map(row -> ids.firstRowOf(id.label(row)))
                                    .toArray())
                            .with(WEIGHT, Vectors.select(weights, rows)),
                    DesignColumns.weightedBy(WEIGHT)
                            .withClusters(clusters.stream().toList()),
                    List.of());
        };
    }

    private final Map<List<String>, Double> truths = new HashMap<>();
    private final List<String> indicators;
    private final List<String> levels;

    /** The scores follow the order in which the true figures give their indicators and levels. */
    public RepeatedSamples(List<Figure> truth) {
        truth.forEach(figure -> truths.put(figure.subject(), figure.estimate.estimate()));
        indicators =
                truth.stream().map(figure -> figure.kind.indicator).distinct().toList();
        levels = truth.stream().map(figure -> figure.kind.level).distinct().toList();
    }

    /**
     * Scores the methods. A sample that one of them refuses is left out for all, with a warning.
     *
     * @param methods gives all the figures of one sample
     * @throws InputException if the design does not fit the population, or every sample is refused
     */
    public Performance run(
            Source samples,
            int replicates,
            BiFunction<Drawn, RandomStreams, List<Figure>> methods,
            RandomStreams random,
            Progress progress) {
        Map<Kind, List<Figure>> pooled = new LinkedHashMap<>();
        Set<Notice> notices = new LinkedHashSet<>();
        List<InputException> refusals = new ArrayList<>();
        for (int replicate = 0; replicate < replicates; replicate++) {
            progress.update("Estimating from repeated samples", replicate, replicates);
            RandomStreams own = random.stream("validation").stream(replicate);
            Drawn drawn = samples.draw(replicate, own);
            if (replicate == 0) {
                notices.addAll(drawn.notices());
            }
            try {
                methods.apply(drawn, own)
                        .forEach(figure -> pooled.computeIfAbsent(figure.kind, kind -> new ArrayList<>())
                                .add(figure));
            } catch (InputException refusal) {
                refusals.add(refusal);
            }
        }
        if (refusals.size() == replicates) {
            throw Refusals.within("No sample could be used", refusals.get(0));
        }
        if (!refusals.isEmpty()) {
            notices.add(Notice.warning("Of the samples, " + refusals.size()
                    + " could not be used and are left out. The first was refused thus: "
                    + refusals.get(0).getMessage()));
        }
        return new Performance(
                pooled.keySet().stream()
                        .sorted(Comparator.<Kind>comparingInt(kind -> indicators.indexOf(kind.indicator))
                                .thenComparingInt(kind -> levels.indexOf(kind.level))
                                .thenComparing(kind -> !kind.sampled))
                        .map(kind -> score(kind, Objects.requireNonNull(pooled.get(kind))))
                        .toList(),
                replicates - refusals.size(),
                List.copyOf(notices));
    }

    private Performance.Score score(Kind kind, List<Figure> figures) {
        ToDoubleFunction<Figure> truth = figure -> Objects.requireNonNull(truths.get(figure.subject()));
        ToDoubleFunction<Figure> error = figure -> figure.estimate.estimate() - truth.applyAsDouble(figure);
        ToDoubleFunction<Figure> squaredError = figure -> Vectors.square(error.applyAsDouble(figure));
        List<Figure> stating = figures.stream()
                .filter(figure -> figure.estimate.mse().isPresent())
                .toList();
        double stated = Math.sqrt(mean(stating, figure -> figure.estimate.mse().orElseThrow()));
        ToDoubleFunction<Figure> covers = figure -> figure.estimate.lower().orElseThrow() <= truth.applyAsDouble(figure)
                        && truth.applyAsDouble(figure)
                                <= figure.estimate.upper().orElseThrow()
                ? 1
                : 0;
        List<Figure> marked = figures.stream()
                .filter(figure -> figure.converged
                        && figure.estimate.cv().isPresent()
                        && !figure.estimate.isImprecise()
                        && !figure.estimate.withheld())
                .toList();
        return new Performance.Score(
                kind.method,
                kind.level,
                kind.indicator,
                kind.sampled,
                figures.size(),
                mean(figures, error),
                Math.sqrt(mean(figures, squaredError)),
                known(stated),
                known(stated / Math.sqrt(mean(stating, squaredError))),
                known(mean(stating, covers)),
                (double) marked.size() / figures.size(),
                known(Math.sqrt(mean(marked, squaredError))),
                known(mean(marked, covers)));
    }

    private static double mean(List<Figure> figures, ToDoubleFunction<Figure> value) {
        return figures.stream().mapToDouble(value).average().orElse(Double.NaN);
    }

    private static OptionalDouble known(double value) {
        return Double.isFinite(value) ? OptionalDouble.of(value) : OptionalDouble.empty();
    }
}
