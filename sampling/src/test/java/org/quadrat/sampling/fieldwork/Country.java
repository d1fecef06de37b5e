package org.quadrat.sampling.fieldwork;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.selection.SelectionMethod;

/** A made-up country over ten years. If it changes, areas are born, die, grow and shrink each year. */
final class Country {
    static final int YEARS = 10;
    private static final int AREAS = 400;

    final List<Table> frames = new ArrayList<>();
    final List<Table> listings = new ArrayList<>();

    Country(boolean changing) {
        Random random = new Random(1);
        int all = AREAS + (changing ? 10 * YEARS : 0);
        double[] x = Vectors.of(all, a -> 100 * random.nextDouble());
        double[] y = Vectors.of(all, a -> 100 * random.nextDouble());
        double[] wealth = Vectors.of(all, a -> 4 + Math.sin(x[a] / 15) + 0.7 * random.nextGaussian());
        double[] level = Vectors.of(all, a -> 40 + 15 * wealth[a] + 8 * random.nextGaussian());
        int[] sizes = IntStream.range(0, all)
                .map(a -> (int) (20 + 15 * Math.exp(0.8 * random.nextGaussian())))
                .toArray();
        int[] death = IntStream.range(0, all)
                .map(a -> changing && a < AREAS && random.nextInt(5) == 0 ? 1 + random.nextInt(YEARS) : YEARS)
                .toArray();
        Map<Integer, Double> lasting = new HashMap<>();
        for (int year = 0; year < YEARS; year++) {
            int now = year;
            int[] alive = Vectors.where(all, a -> a < AREAS + 10 * now && now < death[a]);
            Arrays.stream(alive)
                    .filter(a -> changing && now > 0 && random.nextInt(8) == 0)
                    .forEach(a -> sizes[a] = (int) Math.max(18, sizes[a] * (0.8 + 0.6 * random.nextDouble())));
            frames.add(Table.ofRows("areas", alive.length)
                    .with("ea", alive)
                    .with("x", Vectors.select(x, alive))
                    .with("y", Vectors.select(y, alive))
                    .with(
                            "region",
                            Arrays.stream(alive)
                                    .mapToObj(a -> x[a] < 50 ? "west" : "east")
                                    .toList())
                    .with("district", Arrays.stream(alive).map(a -> a % 40).toArray())
                    .with("wealth", Vectors.of(alive.length, k -> wealth[alive[k]] * sizes[alive[k]]))
                    .with("households", Vectors.select(sizes, alive)));
            int[] areas = Arrays.stream(alive)
                    .flatMap(a -> IntStream.range(0, sizes[a]).map(h -> a))
                    .toArray();
            int[] ids = Arrays.stream(alive)
                    .flatMap(a -> IntStream.range(0, sizes[a]).map(h -> 10_000 * a + h))
                    .toArray();
            listings.add(Table.ofRows("listing", ids.length)
                    .with("id", ids)
                    .with("ea", areas)
                    .with(
                            "income",
                            Vectors.of(
                                    ids.length,
                                    k -> level[areas[k]]
                                            + 2 * now
                                            + 20 * lasting.computeIfAbsent(ids[k], id -> random.nextGaussian())
                                            + 20 * random.nextGaussian())));
        }
    }

    SamplingFrame areas(int year) {
        return SamplingFrame.of(frames.get(year), "ea");
    }

    /** Eighty areas in two regions, by size and balanced on wealth. */
    DrawnSample firstStage(FieldSchedule schedule, long seed) {
        return SampleDrawer.forAllocation(Table.ofRows("allocation", 2)
                        .with("stratum", List.of("east", "west"))
                        .with("n", new int[] {42, 38}))
                .withStrata("region")
                .with(SelectionMethod.BALANCED)
                .proportionalTo("households")
                .balancedOn(List.of("wealth"))
                .with(schedule)
                .draw(areas(0), seed);
    }

    /** The listing of the chosen areas. */
    SamplingFrame listing(int year, DrawnSample areas) {
        Table all = listings.get(year);
        double[] labels = all.numbers("ea");
        Set<Double> chosen = areas.design().ids().stream().map(Double::valueOf).collect(Collectors.toSet());
        return SamplingFrame.of(all.select(Vectors.where(labels.length, row -> chosen.contains(labels[row]))));
    }
}
