package org.quadrat.design.round;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoublePredicate;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.internal.columns.CrossedLabels;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.fieldwork.SamplingFrame;

/** How a frame's rows lie in domains and clusters, and how many households each stands for. */
final class FrameStructure {
    /** The column that a frame gains if one cluster label occurs in several domains. */
    private static final String SPLIT = "sampling_unit";

    final SamplingFrame frame;
    final List<Groups> domains;
    final Groups cells;

    /** Each dwelling's cluster. It is empty in one stage, and for a frame whose rows are clusters. */
    final Optional<Groups> clusters;

    final Optional<String> clusterColumn;
    final double[] households;
    final List<Notice> notices = new ArrayList<>();

    FrameStructure(SamplingFrame given, RoundGoal goal, FieldConditions field) {
        Table table = given.table();
        List<Column> columns =
                goal.domains.stream().map(set -> table.column(set.column())).toList();
        domains = columns.stream().map(Column::groups).toList();
        goal.smallAreas.ifPresent(areas -> table.groups(areas.column()));
        cells = domains.isEmpty()
                ? Groups.single(given.size())
                : domains.size() == 1 ? domains.get(0) : Groups.of(CrossedLabels.ofRows(columns));
        households = field.size
                .map(name -> counts(
                        table.column(name),
                        table.column(field.cluster.orElseThrow()),
                        field.take.orElse(FieldConditions.DEFAULT_TAKE)))
                .orElseGet(() -> Vectors.of(given.size(), row -> 1));
        if (field.size.isPresent()) {
            Groups rows = table.groups(field.cluster.orElseThrow());
            table.column(field.cluster.orElseThrow())
                    .refuseAny(
                            row -> rows.members(rows.groupOf(row))[0] != row,
                            "is repeated. With a count of households, the frame needs one row for each cluster, with a label of its own");
            frame = SamplingFrame.of(table, field.cluster.orElseThrow()).withPlaces(given.places());
            clusters = Optional.empty();
            clusterColumn = field.cluster;
            return;
        }
        Optional<Groups> named = field.cluster.map(name -> Columns.labels(table, name));
        List<String> straddling = named.stream()
                .flatMap(all -> IntStream.range(0, all.count())
                        .filter(c -> straddles(all.members(c)))
                        .mapToObj(all::label))
                .toList();
        if (straddling.isEmpty()) {
            frame = given;
            clusters = named;
            clusterColumn = field.cluster;
            return;
        }
        List<String> labels = CrossedLabels.ofRows(
                Stream.concat(columns.stream(), Stream.of(table.column(field.cluster.orElseThrow())))
                        .toList());
        notices.add(Notice.warning("The clusters " + Text.list(straddling)
                + " occur in more than one domain. Each part is a cluster of its own, named in the column "
                + Text.quote(SPLIT) + "."));
        frame = given.extended(Columns.forRowsOf(table).with(SPLIT, labels), notices::add);
        clusters = Optional.of(Groups.of(labels));
        clusterColumn = Optional.of(SPLIT);
    }

    /** A cluster that the census found empty, or did not count, may hold households now, and so must keep a chance. */
    private double[] counts(Column sizes, Column labels, int take) {
        double[] counts = sizes.numbersOrNaN();
        sizes.refuseAny(row -> counts[row] < 0, "is not a number of households. Correct it, or leave it blank");
        double[] known = Arrays.stream(counts).filter(count -> count > 0).toArray();
        if (known.length == 0) {
            throw new InputException(
                    "No cluster has any households in " + Text.quote(sizes.name())
                            + ". Name the column that counts them.",
                    "size");
        }
        double typical = Vectors.median(known);
        Function<DoublePredicate, List<String>> where = test -> IntStream.range(0, counts.length)
                .filter(row -> test.test(counts[row]))
                .mapToObj(labels::label)
                .toList();
        List<String> empty = where.apply(count -> count == 0);
        List<String> blank = where.apply(Double::isNaN);
        if (!empty.isEmpty()) {
            notices.add(Notice.approximation("The frame has no households in " + Text.list(empty)
                    + ". Each keeps the small chance of a cluster of " + take
                    + ", in case people have moved in. Remove only those where nobody can live."));
        }
        if (!blank.isEmpty()) {
            notices.add(Notice.warning("The frame has no count of households for " + Text.list(blank)
                    + ". Each is taken to have the median, " + Text.rounded(typical) + "."));
        }
        return Arrays.stream(counts)
                .map(count -> Double.isNaN(count) ? typical : count)
                .toArray();
    }

    private boolean straddles(int[] cluster) {
        return Arrays.stream(cluster).anyMatch(row -> cells.groupOf(row) != cells.groupOf(cluster[0]));
    }
}
