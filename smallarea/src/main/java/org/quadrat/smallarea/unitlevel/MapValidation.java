package org.quadrat.smallarea.unitlevel;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.fieldwork.SampleDrawer;
import org.quadrat.smallarea.AreaEstimate;
import org.quadrat.smallarea.Performance;
import org.quadrat.smallarea.internal.means.DirectEstimates;
import org.quadrat.smallarea.internal.scale.WelfareScale;
import org.quadrat.smallarea.internal.validation.RepeatedSamples;
import org.quadrat.smallarea.internal.validation.RepeatedSamples.Figure;
import org.quadrat.smallarea.internal.validation.RepeatedSamples.Kind;

/**
 * Tries a poverty map on repeated samples from a population whose welfare is known, such as an old census or a large
 * survey. Each sample is mapped as a user would map it, checks included, with the population as its census. The truth
 * is the population's own figures, so nothing here assumes that the model holds.
 *
 * <p>Each sample is mapped under its own design.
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
    private boolean censusHasClusters = true;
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

    /** Keeps the clusters' labels from the census, as a real census seldom has the survey's. */
    public MapValidation withoutCensusClusters() {
        return changed(copy -> copy.censusHasClusters = false);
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

    /**
     * Draws the samples, and scores every method on them. A sample that cannot be mapped, as when it lacks a category of
     * the population, is left out for all methods, with a warning.
     *
     * @throws InputException if the design does not fit the population, or no sample can be mapped
     */
    public Performance run(Table population, SampleDrawer design, RandomStreams random) {
        return run(population, rows -> RepeatedSamples.drawnBy(design, rows), replicates, random);
    }

    /**
     * Scores every method on samples that a design has drawn, as {@code DesignedRound.draws} and {@code Rehearsal} list them. It uses
     * as many as there are replicates, or all if they are fewer.
     *
     * @param draws the columns {@code draw, id, weight}
     * @param key the population's column of those identifiers
     */
    public Performance run(Table population, Table draws, String key, RandomStreams random) {
        return run(
                population,
                rows -> RepeatedSamples.listedIn(draws, rows, key, clusters),
                Math.min(replicates, draws.groups("draw").count()),
                random);
    }

    private Performance run(
            Table population, Function<Table, RepeatedSamples.Source> samples, int count, RandomStreams random) {
        Table linked = population.with(LINK, Vectors.indices(population.rowCount()));
        Table known = clusters.filter(any -> !censusHasClusters)
                .map(name -> linked.without(linked.column(name)::equals))
                .orElse(linked);
        Census plain = Census.of(known, area).withLevels(levels).withLinks(LINK);
        Census census = sizes.map(plain::withSizes).orElse(plain);
        return new RepeatedSamples(
                        direct(mapper.prepare(UnitData.of(linked, area, formula).units(), census)))
                .run(
                        samples.apply(linked),
                        count,
                        (drawn, own) -> figures(drawn, census, own),
                        random,
                        execution.progress());
    }

    private List<String> columns() {
        return Stream.concat(Stream.of(area), levels.stream()).toList();
    }

    private List<Figure> figures(RepeatedSamples.Drawn drawn, Census census, RandomStreams random) {
        UnitData survey = UnitData.of(drawn.rows(), drawn.design(), area, formula);
        Table rows = survey.units().table;
        survey = clusters.isPresent() ? survey.withClusters(clusters.get()) : survey;

        List<Figure> figures = direct(mapper.prepare(survey.units(), census));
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
                        Kind kind = new Kind(
                                Text.label(method),
                                level,
                                MapFigures.ADDITIVE.get(k),
                                surveyed.indexOf(estimate.area()) >= 0);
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
                            new Kind("direct", level, MapFigures.ADDITIVE.get(k), true),
                            AreaEstimate.of(
                                    groups.label(group), Double.NaN, Double.NaN, mean.value(), mean.variance(), true),
                            true));
                }
            }
        }
        return figures;
    }
}
