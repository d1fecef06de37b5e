package org.quadrat.sampling.fieldwork;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.analysis.Measure;
import org.quadrat.sampling.analysis.SurveyEstimator;
import org.quadrat.sampling.estimation.Estimate;
import org.quadrat.sampling.selection.ClusterSelection;
import org.quadrat.sampling.selection.SelectionMethod;

/** A population of households in blocks, which changes from year to year. */
record Town(List<Home> homes, int year) {
    record Home(String id, int block, double income) {}

    /** Blocks have from {@code least} to twice that many households. */
    static Town of(int blocks, int least) {
        Random random = new Random(5);
        List<Home> homes = new ArrayList<>();
        for (int block = 0; block < blocks; block++) {
            for (int k = least + random.nextInt(least + 1); k > 0; k--) {
                homes.add(home("H" + homes.size(), block, 0, random));
            }
        }
        return new Town(homes, 1);
    }

    private static Home home(String id, int block, double extra, Random random) {
        return new Home(id, block, 100 + extra + 25 * Math.sin(block * 2.1) + 20 * random.nextGaussian());
    }

    /** 3% are demolished and 5% built, and some new blocks appear. New households are richer, so that missing them shows. */
    Town next(int newBlocks) {
        Random random = new Random(year);
        List<Home> next = new ArrayList<>();
        for (Home home : homes) {
            if (random.nextDouble() >= 0.03) {
                next.add(home);
            }
            if (random.nextDouble() < 0.05) {
                next.add(home("N" + year + "-" + next.size(), home.block, 40, random));
            }
        }
        for (int k = 0; k < 30 * newBlocks; k++) {
            next.add(home("B" + year + "-" + k, 1000 * year + k % newBlocks, 40, random));
        }
        Collections.shuffle(next, random);
        return new Town(next, year + 1);
    }

    List<Town> years(int count, int newBlocks) {
        return Stream.iterate(this, town -> town.next(newBlocks)).limit(count).toList();
    }

    Town where(Predicate<Home> wanted) {
        return new Town(homes.stream().filter(wanted).toList(), year);
    }

    double total() {
        return homes.stream().mapToDouble(Home::income).sum();
    }

    SamplingFrame frame() {
        return SamplingFrame.of(Table.ofRows("town", homes.size())
                .with("id", homes.stream().map(Home::id).toList())
                .with("block", homes.stream().map(home -> "B" + home.block).toList())
                .with("income", homes.stream().mapToDouble(Home::income).toArray()));
    }

    /** A row for each block, with its count of households and their mean income. */
    SamplingFrame blocks() {
        Table table = frame().table();
        Groups blocks = table.groups("block");
        double[] incomes = table.numbers("income");
        return SamplingFrame.of(
                Table.ofRows("blocks", blocks.count())
                        .with("block", blocks.labels())
                        .with("households", Vectors.of(blocks.count(), blocks::size))
                        .with(
                                "mean_income",
                                Vectors.of(
                                        blocks.count(), b -> Vectors.mean(Vectors.select(incomes, blocks.members(b))))),
                "block");
    }

    static SampleDrawer heis(int households, ClusterSelection selection) {
        return SampleDrawer.ofSize(households)
                .with(SelectionMethod.HEIS)
                .with(ClusterLayout.inColumn("block").with(selection));
    }

    /** The design as release 0.1.0 stored it, without rings and lists. */
    static DrawnDesign asReleased(DrawnDesign design) {
        RotatingPanel state = design.panel().orElseThrow();
        return design.withPanel(new RotatingPanel(
                state.panel(), "", "block", state.frameClusters(), Map.of(), List.of(), Optional.empty(), false));
    }

    static Estimate totalOf(DrawnSample drawn) {
        return SurveyEstimator.of(Measure.total("income"))
                .estimate(drawn.toTable(), drawn.design())
                .byDomain()
                .get("all");
    }
}
