import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.quadrat.core.space.Locations;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.planning.CorrectedMap;
import org.quadrat.design.planning.Plan;
import org.quadrat.design.planning.Planner;
import org.quadrat.io.Tables;
import org.quadrat.kriging.prediction.CrossValidation;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.sampling.allocation.Allocation;
import org.quadrat.sampling.allocation.Goal;
import org.quadrat.sampling.allocation.Strata;

/** Designs a sample from a map that was not kriged: a house's price is its floor area times one price per unit. */
public class OwnMap {
    /** The model claims that its errors are 10% of the price, which is far too hopeful. */
    static Predictions predictions(Table units, double[] means) {
        double[] variances = Arrays.stream(means).map(mean -> Math.pow(0.1 * mean, 2)).toArray();
        return Predictions.of(Locations.from(units), means, variances);
    }

    public static void main(String[] arguments) throws Exception {
        Table prior = Tables.read(Path.of("examples/lucas/prior.csv"));
        Table frame = Tables.read(Path.of("examples/lucas/population.csv"));
        double[] price = prior.numbers("price");
        double[] area = prior.numbers("area");
        double prices = Arrays.stream(price).sum();
        double areas = Arrays.stream(area).sum();
        double[] mapped = Arrays.stream(frame.numbers("area")).map(size -> size * prices / areas).toArray();
        double[] leftOut = IntStream.range(0, price.length)
                .mapToDouble(i -> area[i] * (prices - price[i]) / (areas - area[i]))
                .toArray();

        CrossValidation validation = CrossValidation.of(price, predictions(prior, leftOut));
        CorrectedMap map = CorrectedMap.of(predictions(frame, mapped), validation);
        map.notices().forEach(System.out::println);
        Plan plan = Planner.forGoal(Goal.sampleSize(480)).withStrata(6).plan(map.predictions(), RandomStreams.of(1));

        double promised = plan.allocation().standardError();
        double actual = Allocation.of(Strata.of(plan.strata(), frame.numbers("price")), plan.allocation().sizes())
                .standardError();
        double factor = map.correction().varianceFactor();
        System.out.printf("Variances times %.1f; standard error %.0f promised, %.0f found%n", factor, promised, actual);
        if (!(factor > 4 && Math.abs(promised / actual - 1) < 0.1)) {
            throw new AssertionError("The corrected map should promise the standard error that the design has.");
        }
    }
}
