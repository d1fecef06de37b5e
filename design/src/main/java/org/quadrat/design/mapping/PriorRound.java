package org.quadrat.design.mapping;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.CopyOnChange;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.space.KnownPlaces;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.fieldwork.SamplingFrame;

/** Earlier observations, such as the last round of the survey, with their places, weights and clusters. */
public final class PriorRound extends CopyOnChange<PriorRound> {
    private Table table;
    private Supplier<KnownPlaces> places;
    private Optional<String> weight = Optional.empty();
    private Optional<String> cluster = Optional.empty();
    private Optional<String> listed = Optional.empty();

    private PriorRound(Table table) {
        this.table = table;
        this.places = () -> KnownPlaces.from(table);
    }

    /** Unweighted and unclustered, with any places in the columns {@code x, y} or {@code lon, lat}. */
    public static PriorRound of(Table table) {
        return new PriorRound(table);
    }

    public PriorRound withPlaces(KnownPlaces known) {
        Require.sameSize(table.rowCount(), known.size(), "locations");
        return changed(copy -> copy.places = () -> known);
    }

    /** Names the survey weights. Without them, a round with unequal probabilities misstates the errors. */
    public PriorRound weightedBy(String column) {
        return changed(copy -> copy.weight = Optional.of(column));
    }

    /** Names the clusters. The map is then validated on whole clusters, as the next round's new ones will test it. */
    public PriorRound clusteredBy(String column) {
        return changed(copy -> copy.cluster = Optional.of(column));
    }

    /**
     * Names the number of households that last round's listing found in each cluster. Set against a frame of areas, it shows
     * how far that frame's counts have drifted.
     */
    public PriorRound withListedCounts(String column) {
        return changed(copy -> copy.listed = Optional.of(column));
    }

    @Internal
    public Optional<String> listedColumn() {
        return listed;
    }

    public Table table() {
        return table;
    }

    public KnownPlaces places() {
        return places.get();
    }

    Optional<String> weightColumn() {
        return weight;
    }

    public Optional<String> clusterColumn() {
        return cluster;
    }

    /**
     * Gives each observation the columns and the place that it lacks, from its cluster's row in a frame of clusters.
     *
     * @param key the column of cluster labels, in both tables
     */
    @Internal
    public PriorRound completedFrom(SamplingFrame clusters, String key, List<String> needed, Consumer<Notice> told) {
        List<String> lacking = needed.stream()
                .filter(name -> !table.has(name) && clusters.table().has(name))
                .distinct()
                .toList();
        boolean lacksPlaces = places().isEmpty() && !clusters.places().isEmpty();
        if (!table.has(key) || (lacking.isEmpty() && !lacksPlaces)) {
            return this;
        }
        Groups known = clusters.table().groups(key);
        Column labels = table.column(key);
        int[] kept = IntStream.range(0, labels.size())
                .filter(row -> known.indexOf(labels.label(row)) >= 0)
                .toArray();
        if (kept.length < labels.size()) {
            told.accept(Notice.warning("Left out of " + table.source() + ", since the frame lacks their cluster: "
                    + Text.count(labels.size() - (long) kept.length, "row") + "."));
        }
        int[] rows = Arrays.stream(kept)
                .map(row -> known.firstRowOf(labels.label(row)))
                .toArray();
        told.accept(Notice.approximation("The prior observations take from their clusters in the frame: "
                + Text.list(
                        Stream.concat(lacking.stream(), Stream.of("coordinates").filter(text -> lacksPlaces))
                                .toList())
                + "."));
        KnownPlaces completed = lacksPlaces ? clusters.places().select(rows) : places().select(kept);
        return changed(copy -> {
            copy.table = table.select(kept)
                    .withColumnsOf(clusters.table()
                            .only(lacking.toArray(String[]::new))
                            .select(rows));
            copy.places = () -> completed;
        });
    }
}
