package org.quadrat.design.round;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Spelling;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.columns.Columns;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.sampling.fieldwork.AbsentClusters;
import org.quadrat.sampling.fieldwork.DrawnDesign;
import org.quadrat.sampling.fieldwork.ListingDrawer;
import org.quadrat.sampling.fieldwork.SamplingFrame;
import org.quadrat.sampling.selection.Sample;

/** Repeated samples of areas, each taken through an old listing to its households and their weights. */
public final class Rehearsal {
    private final DesignedRound round;
    private final SamplingFrame listing;
    private final Groups areas;
    private final Draws draws;
    private final List<Notice> notices = new ArrayList<>();

    Rehearsal(
            DesignedRound round,
            SamplingFrame listing,
            int count,
            IntFunction<DrawnDesign> firstStages,
            RandomStreams random,
            Execution execution) {
        this.round = round;
        this.listing = listing;
        SamplingFrame frame = round.sample().frame();
        areas = Columns.labels(listing.table(), frame.key());
        List<String> absent = IntStream.range(0, frame.size())
                .mapToObj(frame::idOf)
                .filter(label -> areas.indexOf(label) < 0)
                .toList();
        if (2 * absent.size() > frame.size()) {
            throw new InputException(
                    listing.table().source() + " lists only " + (frame.size() - absent.size()) + " of the frame's "
                            + Text.count(frame.size(), "area")
                            + ". A rehearsal needs the households of all of them, under the frame's labels."
                            + Spelling.lookalike(absent.get(0), areas.labels()),
                    "rehearse");
        }
        if (!absent.isEmpty()) {
            notices.add(Notice.warning("The rehearsal takes these areas to be empty, since "
                    + listing.table().source() + " lacks them: " + Text.list(absent) + "."));
        }
        round.sample()
                .design()
                .listingModel()
                .ifPresent(model -> model.questions().forEach(listing.table()::column));
        draws = Draws.ofUnits(
                count,
                round.promise().households(),
                r -> households(
                        firstStages.apply(r), random.stream(r).generator().nextLong()),
                execution);
    }

    private Draws.One households(DrawnDesign first, long seed) {
        int[] rows = first.ids().stream()
                .mapToInt(areas::indexOf)
                .filter(area -> area >= 0)
                .flatMap(area -> Arrays.stream(areas.members(area)))
                .sorted()
                .toArray();
        Sample sample = ListingDrawer.after(first)
                .with(new AbsentClusters(
                        first.ids().stream()
                                .filter(label -> areas.indexOf(label) < 0)
                                .toList(),
                        List.of()))
                .draw(SamplingFrame.withoutIdentifiers(listing.table().select(rows)), seed)
                .sample();
        return new Draws.One(
                Vectors.select(rows, sample.units()), sample.design().weights());
    }

    /** The columns {@code draw, id, weight} of the households, with the weights that estimates would use under full response. */
    public Table draws() {
        return draws.toTable(listing::idOf);
    }

    /**
     * The true errors of those compared variables that the listing holds for every household.
     *
     * @return the columns {@code variable, mean, bias, root_mean_squared_error, expected_standard_error}
     */
    public Table errors() {
        Table table = listing.table();
        List<ConventionalComparison.Variable> known = round.comparison().stream()
                .flatMap(comparison -> comparison.variables().stream())
                .filter(variable -> table.has(variable.name())
                        && table.column(variable.name()).isMostlyNumeric()
                        && IntStream.range(0, table.rowCount()).noneMatch(table.column(variable.name())::isMissing))
                .toList();
        List<double[]> values =
                known.stream().map(variable -> table.numbers(variable.name())).toList();
        double[] means = values.stream().mapToDouble(Vectors::mean).toArray();
        List<double[]> misses = IntStream.range(0, means.length)
                .mapToObj(k -> draws.samples().stream()
                        .mapToDouble(each -> Vectors.dot(each.weights(), Vectors.select(values.get(k), each.units()))
                                        / Vectors.sum(each.weights())
                                - means[k])
                        .toArray())
                .toList();
        return Table.ofRows("rehearsal", means.length)
                .with(
                        "variable",
                        known.stream()
                                .map(ConventionalComparison.Variable::name)
                                .toList())
                .with("mean", means)
                .with("bias", misses.stream().mapToDouble(Vectors::mean).toArray())
                .with(
                        "root_mean_squared_error",
                        misses.stream()
                                .mapToDouble(own -> Math.sqrt(Vectors.dot(own, own) / own.length))
                                .toArray())
                .with(
                        "expected_standard_error",
                        known.stream()
                                .mapToDouble(ConventionalComparison.Variable::standardError)
                                .toArray());
    }

    public List<Notice> notices() {
        return List.copyOf(notices);
    }
}
