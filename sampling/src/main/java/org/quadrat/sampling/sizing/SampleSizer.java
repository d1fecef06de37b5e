package org.quadrat.sampling.sizing;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Columns;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.allocation.Allocator;
import org.quadrat.sampling.selection.Rotation;

/** Sizes the next round from the columns of the last one's microdata. {@link RoundSizer} does the same from arrays. */
public final class SampleSizer extends CopyOnChange<SampleSizer> {
    /** Two clusters are the fewest that can show a stratum's variance. */
    public static final int DEFAULT_MINIMUM = Allocator.DEFAULT_MINIMUM;

    private final List<String> variables;
    private final String weight;
    private @Nullable String strata;
    private @Nullable String cluster;
    private @Nullable String by;
    private OptionalDouble cv = OptionalDouble.empty();
    private OptionalDouble overallCv = OptionalDouble.empty();
    private @Nullable Table targetTable;
    private @Nullable Fieldwork fieldwork;
    private @Nullable Table fieldworkTable;
    private int minimum = DEFAULT_MINIMUM;

    private SampleSizer(List<String> variables, String weight) {
        this.variables = List.copyOf(variables);
        this.weight = weight;
    }

    /**
     * Sizes for the means of some variables.
     *
     * @param weight the column of last round's weights, which must add up to the population
     */
    public static SampleSizer of(List<String> variables, String weight) {
        return new SampleSizer(variables, weight);
    }

    /** Names the strata to allocate to. By default there is one. */
    public SampleSizer withStrata(String column) {
        return changed(copy -> copy.strata = column);
    }

    /** Names last round's clusters. By default it had none. */
    public SampleSizer withClusters(String column) {
        return changed(copy -> copy.cluster = column);
    }

    /** Names the domains, such as provinces. */
    public SampleSizer by(String column) {
        return changed(copy -> copy.by = column);
    }

    /** The CV to meet in every domain, as a share: 0.04 for 4%. */
    public SampleSizer withCv(double share) {
        return changed(copy -> copy.cv = OptionalDouble.of(share));
    }

    /** The CV to meet for the whole population. */
    public SampleSizer withOverallCv(double share) {
        return changed(copy -> copy.overallCv = OptionalDouble.of(share));
    }

    /** Targets that replace or add to the others, in the columns {@code variable, domain, cv}. A domain may be "all". */
    public SampleSizer withTargets(Table targets) {
        return changed(copy -> copy.targetTable = targets);
    }

    /** How strata will be surveyed, unless {@link #withFieldworkByStratum} says otherwise. */
    public SampleSizer with(Fieldwork usual) {
        return changed(copy -> copy.fieldwork = usual);
    }

    /**
     * Exceptions to the usual fieldwork: a column {@code stratum}, and any of {@code households, response_rate,
     * cluster_cost, household_cost, deff, max_clusters}. An empty cell keeps the usual value.
     */
    public SampleSizer withFieldworkByStratum(Table values) {
        return changed(copy -> copy.fieldworkTable = values);
    }

    public SampleSizer withMinimum(int clusters) {
        return changed(copy -> copy.minimum = clusters);
    }

    /** The usual fieldwork. By default it takes six households a cluster, or one if last round had no clusters. */
    public Fieldwork fieldwork() {
        return fieldwork != null ? fieldwork : Fieldwork.of(cluster == null ? 1 : Rotation.HEIS.householdsACluster());
    }

    /** The cheapest round that meets every target. The table has a row for each responding household. */
    public RoundSize size(Table lastRound) {
        Groups parts = strata == null ? Groups.single(lastRound.rowCount()) : Columns.labels(lastRound, strata);
        Groups clusters = cluster == null
                ? Groups.numbered(Vectors.indices(lastRound.rowCount()))
                : Columns.labels(lastRound, cluster);
        PastRound past =
                PastRound.of(parts, clusters, lastRound.column(weight).numbers(w -> w > 0, "a weight above 0"));
        Fieldwork usual = fieldwork();
        Map<String, Fieldwork> special =
                fieldworkTable == null ? Map.of() : FieldworkTable.byStratum(fieldworkTable, usual, parts);
        RoundSize size = RoundSizer.from(past, label -> special.getOrDefault(label, usual))
                .withMinimum(minimum)
                .size(targets(lastRound));
        List<Notice> notices = new ArrayList<>(size.notices());
        if (cluster == null && usual.householdsACluster() > 1) {
            notices.add(
                    0,
                    Notice.warning(
                            "The last round had no clusters, so it cannot show what clustering will cost. Give a deff in --fieldwork, or the sample will be too small."));
        }
        return new RoundSize(size.strata(), size.targets(), size.leastPossibleCost(), notices);
    }

    private List<PrecisionTarget> targets(Table table) {
        if (cv.isEmpty() && overallCv.isEmpty() && targetTable == null) {
            throw new InputException("Give a target: --cv with --by, --national-cv, or --targets.");
        }
        Groups domains = by == null ? Groups.single(table.rowCount()) : Columns.labels(table, by);
        Map<List<String>, PrecisionTarget> targets = new LinkedHashMap<>();
        Consumer<PrecisionTarget> add = target -> targets.put(List.of(target.variable(), target.domain()), target);
        for (String name : variables) {
            Column variable = table.column(name);
            double[] values = variable.numbersOrNaN();
            cv.ifPresent(share -> PrecisionTarget.inEach(domains, variable.name(), values, share)
                    .forEach(add));
            overallCv.ifPresent(share -> add.accept(PrecisionTarget.overall(
                    variable.name(), values, by == null ? Math.min(cv.orElse(share), share) : share)));
        }
        if (targetTable != null) {
            Column domain = targetTable.column("domain");
            double[] cvs = targetTable.column("cv").numbers(value -> value > 0 && value < 1, "a share between 0 and 1");
            domain.refuseAny(
                    row -> domains.indexOf(domain.label(row)) < 0
                            && !domain.label(row).equals("all"),
                    "is neither 'all' nor a domain of --by");
            for (int row = 0; row < cvs.length; row++) {
                Column variable = table.column(targetTable.column("variable").label(row));
                int index = domains.indexOf(domain.label(row));
                add.accept(
                        index < 0
                                ? PrecisionTarget.overall(variable.name(), variable.numbersOrNaN(), cvs[row])
                                : PrecisionTarget.inEach(domains, variable.name(), variable.numbersOrNaN(), cvs[row])
                                        .get(index));
            }
        }
        return List.copyOf(targets.values());
    }
}
