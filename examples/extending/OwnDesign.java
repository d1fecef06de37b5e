import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import org.quadrat.core.table.Groups;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.RandomStreams;
import org.quadrat.design.evaluation.DesignKind;
import org.quadrat.design.evaluation.Evaluation;
import org.quadrat.design.evaluation.PreparedDesign;
import org.quadrat.design.evaluation.Score;
import org.quadrat.design.evaluation.Setting;
import org.quadrat.design.simulation.RentModel;
import org.quadrat.design.study.Protocol;
import org.quadrat.design.study.Scenario;
import org.quadrat.design.study.Scenarios;
import org.quadrat.design.study.Study;
import org.quadrat.design.study.StudyResult;
import org.quadrat.sampling.allocation.Allocation;
import org.quadrat.sampling.allocation.Strata;

/** Compares a design of one's own, with equal-sized strata of the predictions, on many frames and on one. */
public class OwnDesign {
    static PreparedDesign equalStrata(Setting setting, RandomStreams random) {
        double[] predicted = setting.distance().orElseThrow().map().means();
        double[] sorted = Arrays.stream(predicted).sorted().toArray();
        Groups strata = Groups.of(
                predicted.length,
                unit -> "s" + Arrays.binarySearch(sorted, predicted[unit]) * setting.strata() / sorted.length);
        return PreparedDesign.of("equal-strata", Allocation.neyman(Strata.of(strata, predicted), setting.n()));
    }

    public static void main(String[] arguments) {
        RandomStreams random = RandomStreams.of(1);
        Scenario scenario = new Scenario(20, RentModel.PUBLISHED_FIELD, 40, OptionalDouble.empty());
        Study study =
                Study.of(Protocol.PUBLISHED.withDesigns(DesignKind.OSPATS), 20).withDesign(OwnDesign::equalStrata);

        StudyResult result = study.run(new Scenarios(List.of(scenario), List.of(), "queen", List.of()), random);
        result.outcomes().get(0).efficiencies().forEach(System.out::println);
        double efficiency = result.outcomes().get(0).of("equal-strata", "rent").value();
        if (!(efficiency > 1.3)) {
            throw new AssertionError("Strata from a good map should beat simple random sampling: " + efficiency);
        }

        Protocol.Frame frame = study.example(scenario, random);
        double[] rent = frame.truth().column("rent").numbers();
        Evaluation evaluation = Evaluation.of(frame.prepared(), "srs", rent, 2000, random, Execution.standard());
        evaluation.scores().forEach(score -> System.out.println(score.label() + ": " + score.relativeEfficiency()));
        Score own = evaluation.scores().get(2);
        if (!own.label().equals("equal-strata")
                || !(Math.abs(own.simulatedMse() - own.mse()) < 4 * own.simulatedMseStandardError())) {
            throw new AssertionError("The simulated MSE should agree with the exact one: " + own);
        }
    }
}
