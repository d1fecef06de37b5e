package org.quadrat.smallarea.unitlevel;

import java.util.ArrayList;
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
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.fieldwork.DrawnSample;
import org.quadrat.sampling.fieldwork.SampleDrawer;
import org.quadrat.sampling.fieldwork.SamplingFrame;
import org.quadrat.sampling.selection.Sample;
import org.quadrat.smallarea.AreaEstimate;

/**
 * Tries a poverty map on repeated samples from a population whose welfare is known, such as an old census or a large
 * survey. Each sample is mapped as a user would map it, checks included, with the population as its census. The truth
 * is the population's own figures, so nothing here assumes that the model holds.
 *
 * <p>The samples' weights are used if their inclusion probabilities differ.
 */
public final class MapValidation extends CopyOnChange<MapValidation> {
    public static final int DEFAULT_REPLICATES = 20;
    public static final List<PovertyMapper.Method> DEFAULT_METHODS =
            List.of(PovertyMapper.Method.CENSUS_EB, PovertyMapper.Method.ELL);

    private static final String LINK = "row of the population";

    private final PovertyMapper mapper;
    private final String area;
    private final Formula formula;
    private List<PovertyMapper.Method> methods = DEFAULT_METHODS;
    private List<String> levels = List.of();
    private Optional<String> clusters = Optional.empty();
    private Optional<String> sizes = Optional.empty();
    private int replicates = DEFAULT_REPLICATES;
    private Execution execution = Execution.standard();

    private MapValidation(PovertyMapper mapper, String area, Formula formula) {
        this.mapper = mapper;
        this.area = area;
        this.formula = formula;
    }

    /**
     * Returns a validation of a mapper's model: its poverty line, transformation and other options.
     *
     * @param area the name of the population's column of areas
     */
    public static MapValidation of(PovertyMapper mapper, String area, Formula formula) {
        return new MapValidation(mapper, area, formula);
    }

    /** Chooses the methods that are scored beside the direct estimates. ELL is never benchmarked. */
    public MapValidation comparing(List<PovertyMapper.Method> chosen) {
        return changed(copy -> copy.methods = chosen.stream().distinct().toList());
    }

    /** Names higher areas, as {@link Census#withLevels} does. They are scored too. */
    public MapValidation withLevels(List<String> columns) {
        return changed(copy -> copy.levels = List.copyOf(columns));
    }

    /** Names the clusters, as {@link UnitData#withClusters} does. */
    public MapValidation withClusters(String column) {
        return changed(copy -> copy.clusters = Optional.of(column));
    }

    /** Names the households' sizes, as {@link Census#withSizes} does. */
    public MapValidation withSizes(String column) {
        return changed(copy -> copy.sizes = Optional.of(column));
    }

    public MapValidation withReplicates(int count) {
        return changed(copy -> copy.replicates = Require.atLeast(1, count, "The number of replicates"));
    }

    /** Sets the threads and the progress listener, neither of which changes a result. */
    public MapValidation with(Execution how) {
        return changed(copy -> copy.execution = how);
    }

    private record Kind(String method, String level, int indicator, boolean sampled) {}

    private record Figure(Kind kind, AreaEstimate estimate, boolean converged) {}

    /**
     * Draws the samples, and scores every method on them. A sample that cannot be mapped, as when it lacks a category of
     * the population, is left out for all methods, with a warning.
     *
     * @throws InputException if the design does not fit the population, or no sample can be mapped
     */
    public MapPerformance run(Table population, SampleDrawer design, RandomStreams random) {
        Table linked = population.with(LINK, Vectors.indices(population.rowCount()));
        Census plain = Census.of(linked, area).withLevels(levels).withLinks(LINK);
        Census census = sizes.map(plain::withSizes).orElse(plain);
        Map<List<Object>, Double> truths = new HashMap<>();
        for (Figure truth : direct(mapper.prepare(UnitData.of(linked, area, formula), census))) {
            truths.put(keyOf(truth), truth.estimate.estimate());
        }
        // A population that is itself a survey has weights, which play no part here and would clash with the draw's.
        SamplingFrame frame = SamplingFrame.withoutIdentifiers(
                population.without(column -> column.name().equals("weight")));
        Map<Kind, List<Figure>> pooled = new LinkedHashMap<>();
        Set<Notice> notices = new LinkedHashSet<>();
        List<InputException> refusals = new ArrayList<>();
        for (int replicate = 0; replicate < replicates; replicate++) {
            execution.progress().update("Mapping repeated samples", replicate, replicates);
            RandomStreams own = random.stream("validation").stream(replicate);
            DrawnSample drawn =
                    design.draw(frame, own.stream("sample").generator().nextLong());
            if (replicate == 0) {
                notices.addAll(drawn.notices());
            }
            try {
                figures(linked, drawn.sample(), census, own)
                        .forEach(figure -> pooled.computeIfAbsent(figure.kind, kind -> new ArrayList<>())
                                .add(figure));
            } catch (InputException refusal) {
                refusals.add(refusal);
            }
        }
        if (refusals.size() == replicates) {
            throw refusals.get(0).within("No sample could be mapped");
        }
        if (!refusals.isEmpty()) {
            notices.add(Notice.warning("Of the samples, " + refusals.size()
                    + " could not be mapped and are left out. The first was refused thus: "
                    + refusals.get(0).getMessage()));
        }
        List<String> columns = columns();
        return new MapPerformance(
                pooled.keySet().stream()
                        .sorted(Comparator.comparingInt(Kind::indicator)
                                .thenComparingInt(kind -> columns.indexOf(kind.level))
                                .thenComparing(kind -> !kind.sampled))
                        .map(kind -> score(kind, Objects.requireNonNull(pooled.get(kind)), truths))
                        .toList(),
                replicates - refusals.size(),
                List.copyOf(notices));
    }

    private List<String> columns() {
        return Stream.concat(Stream.of(area), levels.stream()).toList();
    }

    private static List<Object> keyOf(Figure figure) {
        return List.of(figure.kind.level, figure.kind.indicator, figure.estimate.area());
    }

    private List<Figure> figures(Table population, Sample sample, Census census, RandomStreams random) {
        Table rows = population.select(sample.units());
        UnitData survey = UnitData.of(rows, area, formula);
        survey = clusters.isPresent() ? survey.withClusters(clusters.get()) : survey;
        double[] chances = sample.inclusionProbabilities();
        if (Vectors.max(chances) > (1 + 1e-9) * Vectors.min(chances)) {
            survey = survey.withSurveyWeights(Vectors.of(chances.length, unit -> 1 / chances[unit]));
        }
        List<Figure> figures = direct(mapper.prepare(survey, census));
        for (PovertyMapper.Method method : methods) {
            PovertyMap map = mapper.using(method)
                    .withLinks(rows.column(LINK).identifiers())
                    .with(execution.silent())
                    .map(survey, census, random);
            for (String level : columns()) {
                PovertyMap.Breakdown groups = map.breakdowns().getOrDefault(level, map.areas());
                Groups surveyed = rows.groups(level);
                for (int k = 0; k < WelfareScale.ADDITIVE; k++) {
                    for (AreaEstimate estimate : groups.of(MapFigures.ADDITIVE.get(k))) {
                        Kind kind = new Kind(Text.label(method), level, k, surveyed.indexOf(estimate.area()) >= 0);
                        figures.add(new Figure(kind, estimate, map.fit().converged()));
                    }
                }
            }
        }
        return figures;
    }

    /** Returns the direct estimates of every group that has units. For the whole population they are the truth. */
    private List<Figure> direct(MapSurvey survey) {
        List<Figure> figures = new ArrayList<>();
        for (String level : columns()) {
            Groups groups = survey.data.table.groups(level);
            for (int k = 0; k < WelfareScale.ADDITIVE; k++) {
                for (int group = 0; group < groups.count(); group++) {
                    DirectEstimates.Mean mean = survey.direct.over(groups.members(group), survey.indicator(k));
                    figures.add(new Figure(
                            new Kind("direct", level, k, true),
                            AreaEstimate.of(
                                    groups.label(group), Double.NaN, Double.NaN, mean.value(), mean.variance(), true),
                            true));
                }
            }
        }
        return figures;
    }

    private static MapPerformance.Score score(Kind kind, List<Figure> figures, Map<List<Object>, Double> truths) {
        ToDoubleFunction<Figure> truth = figure -> Objects.requireNonNull(truths.get(keyOf(figure)));
        ToDoubleFunction<Figure> error = figure -> figure.estimate.estimate() - truth.applyAsDouble(figure);
        ToDoubleFunction<Figure> squaredError = figure -> Vectors.square(error.applyAsDouble(figure));
        List<Figure> stating = figures.stream()
                .filter(figure -> figure.estimate.mse().isPresent())
                .toList();
        double stated = Math.sqrt(mean(stating, figure -> figure.estimate.mse().orElseThrow()));
        return new MapPerformance.Score(
                kind.method,
                kind.level,
                MapFigures.ADDITIVE.get(kind.indicator),
                kind.sampled,
                figures.size(),
                mean(figures, error),
                Math.sqrt(mean(figures, squaredError)),
                known(stated),
                known(stated / Math.sqrt(mean(stating, squaredError))),
                known(mean(
                        stating,
                        figure -> figure.estimate.lower().orElseThrow() <= truth.applyAsDouble(figure)
                                        && truth.applyAsDouble(figure)
                                                <= figure.estimate.upper().orElseThrow()
                                ? 1
                                : 0)),
                mean(
                        figures,
                        figure -> figure.converged
                                        && figure.estimate.cv().isPresent()
                                        && !figure.estimate.isImprecise()
                                        && !figure.estimate.withheld()
                                ? 1
                                : 0));
    }

    private static double mean(List<Figure> figures, ToDoubleFunction<Figure> value) {
        return figures.stream().mapToDouble(value).average().orElse(Double.NaN);
    }

    private static OptionalDouble known(double value) {
        return Double.isFinite(value) ? OptionalDouble.of(value) : OptionalDouble.empty();
    }
}
