package org.quadrat.sampling.sizing;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.Columns;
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
    private List<DomainTargets.Level> levels = List.of();
    private OptionalInt frameClusters = OptionalInt.empty();
    private @Nullable String frameClustersColumn;
    private @Nullable String sizeColumn;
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

    /**
     * Adds a level of domains, such as provinces, in which {@link #withCv} must hold. Levels may cross. With several, a
     * domain is called {@code column=label}.
     */
    public SampleSizer by(String column) {
        return by(new DomainTargets.Level(column, OptionalDouble.empty()));
    }

    /** Adds a level of domains with a CV of its own. */
    public SampleSizer by(String column, double share) {
        return by(new DomainTargets.Level(column, OptionalDouble.of(share)));
    }

    private SampleSizer by(DomainTargets.Level level) {
        return changed(copy ->
                copy.levels = Stream.concat(levels.stream(), Stream.of(level)).toList());
    }

    /** Says how many clusters the frame of an unstratified survey has, as in {@link RoundSizer#withFrameClusters}. */
    public SampleSizer withFrameClusters(int count) {
        return changed(copy -> copy.frameClusters = OptionalInt.of(count));
    }

    /** Names the column that has, in each row, the number of clusters that the frame has in its stratum. */
    public SampleSizer withFrameClusters(String column) {
        return changed(copy -> copy.frameClustersColumn = column);
    }

    /**
     * Names the column that has, in each row, the number of households in its cluster. Where a stratum's number of
     * clusters is not given, it is estimated from that and the weights.
     */
    public SampleSizer withClusterSizes(String column) {
        return changed(copy -> copy.sizeColumn = column);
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
     * cluster_cost, household_cost, deff, max_clusters, frame_clusters}. An empty cell keeps the usual value.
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
        List<Notice> notices = new ArrayList<>();
        RoundSize size = RoundSizer.from(past, label -> special.getOrDefault(label, usual))
                .withMinimum(minimum)
                .withFrameClusters(frameClusters(lastRound, past, notices))
                .size(new DomainTargets(lastRound, levels).targets(variables, cv, overallCv, targetTable));
        notices.addAll(size.notices());
        if (cluster == null && usual.householdsACluster() > 1) {
            notices.add(
                    0,
                    Notice.warning(
                            "The last round had no clusters, so it cannot show what clustering will cost. Give a deff in the table of fieldwork"
                                    + Settings.see("fieldwork") + ", or the sample will be too small."));
        }
        return new RoundSize(size.strata(), size.targets(), size.leastPossibleCost(), notices);
    }

    /** Each stratum's number of clusters: from the fieldwork's table, or else as given, or else estimated. */
    private Map<String, Integer> frameClusters(Table lastRound, PastRound past, List<Notice> notices) {
        Groups parts = past.strata();
        Map<String, Integer> counts = new HashMap<>();
        if (frameClusters.isPresent()) {
            if (parts.count() > 1) {
                throw new InputException(
                        "One number of clusters cannot serve " + parts.count()
                                + " strata. Name a column that has each stratum's, or give frame_clusters in the table of fieldwork"
                                + Settings.see("fieldwork") + ".",
                        "frame-clusters");
            }
            counts.put(parts.label(0), frameClusters.getAsInt());
        }
        if (frameClustersColumn != null) {
            Column column = lastRound.column(frameClustersColumn);
            int[] given = column.counts(1);
            IntStream.range(0, given.length).forEach(row -> counts.putIfAbsent(parts.labelOf(row), given[row]));
            column.refuseAny(
                    row -> !Objects.equals(counts.get(parts.labelOf(row)), given[row]),
                    "differs from the first row of its stratum. Give every row its stratum's number of clusters");
        }
        if (fieldworkTable != null) {
            counts.putAll(FieldworkTable.frameClusters(fieldworkTable));
        }
        if (sizeColumn != null) {
            double[] households = lastRound.column(sizeColumn).numbers(size -> size >= 1, "a count of 1 or more");
            List<String> estimated = new ArrayList<>();
            for (int h = 0; h < parts.count(); h++) {
                long count = Math.round(past.estimatedClusters(h, households));
                if (count < 0.9 * past.clusterCount(h)) {
                    throw new InputException(
                            "With these sizes and weights, stratum " + Text.quote(parts.label(h)) + " would have "
                                    + Text.count(count, "cluster") + ", where " + past.clusterCount(h)
                                    + " were surveyed. Name the column that counts the households of each row's cluster.",
                            "size");
                }
                if (counts.putIfAbsent(parts.label(h), (int) Math.max(count, past.clusterCount(h))) == null) {
                    estimated.add(counts.get(parts.label(h)) + " in " + parts.label(h));
                }
            }
            if (!estimated.isEmpty()) {
                notices.add(Notice.approximation(
                        "The frame's numbers of clusters are estimated from the weights and the" + " clusters' sizes: "
                                + Text.list(estimated) + ". If a sample comes near one, give the true number."));
            }
        }
        return counts;
    }
}
