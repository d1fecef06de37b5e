package org.quadrat.results.internal.replay;

import com.google.gson.JsonArray;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Table;
import org.quadrat.io.Tables;
import org.quadrat.io.internal.InputFiles;
import org.quadrat.io.internal.Json;
import org.quadrat.io.internal.ResultFolder;
import org.quadrat.kriging.variogram.VariogramModel;
import org.quadrat.results.Results;
import org.quadrat.results.internal.Version;
import org.quadrat.results.internal.spatial.KrigingReport;
import org.quadrat.results.stored.RunRecord;

/** A recorded run that is being repeated: its command, and whether the results come out the same. */
public final class Replay {

    private final RunRecord record;
    private final Path original;

    private final RecordedInputs inputs;

    /**
     * Prepares to repeat a run.
     *
     * @param file where the record was read from
     * @param moves each gives an input's new place, as {@code OLD=NEW}
     * @param namesColumn whether an option's value is a column's name, and so never a path
     */
    public Replay(RunRecord record, Path file, List<String> moves, Predicate<String> namesColumn) throws IOException {
        this.record = record;
        original = Objects.requireNonNullElse(file.getParent(), Path.of(""));
        inputs = new RecordedInputs(record, original, moves, namesColumn);
    }

    public RecordedInputs inputs() {
        return inputs;
    }

    /** The variograms that the recorded run fitted. */
    public List<VariogramModel> variograms() {
        return JsonParser.parseString(record.figures()).getAsJsonObject().get(KrigingReport.FITTED)
                        instanceof JsonArray fitted
                ? fitted.asList().stream()
                        .map(model -> VariogramModel.parse(model.getAsString()))
                        .toList()
                : List.of();
    }

    /** One of the recorded run's tables, if it lies beside the record as that run wrote it. */
    public Optional<Table> table(String name) throws IOException {
        Path file = original.resolve(name);
        return Files.isRegularFile(file)
                        && InputFiles.sha256(file).equals(record.outputs().get(name))
                ? Optional.of(Tables.read(file))
                : Optional.empty();
    }

    /** The recorded command, with its seed and these further options. */
    public List<String> arguments(List<String> options) {
        List<String> command = List.of(record.command().split(" ", -1));
        return Stream.of(
                        command,
                        List.of("--seed", Long.toString(record.seed())),
                        options,
                        ReleasedDefaults.of(record),
                        inputs.arguments())
                .flatMap(List::stream)
                .toList();
    }

    /** Adds to the results how they compare with the recorded ones, and returns whether they agree. */
    public boolean compare(ResultFolder folder, Results results) throws IOException {
        List<String> close = new ArrayList<>();
        List<String> different = new ArrayList<>();
        List<String> edited = new ArrayList<>();
        List<String> absent = new ArrayList<>();
        for (Map.Entry<String, String> output : record.outputs().entrySet()) {
            Path before = original.resolve(output.getKey());
            if (!Files.isRegularFile(before)) {
                absent.add(output.getKey());
            } else if (!InputFiles.sha256(before).equals(output.getValue())) {
                edited.add(output.getKey());
            }
        }
        // The other files hold times or paths, or are copies in other formats.
        List<String> names = record.outputs().keySet().stream()
                .filter(name -> name.matches(".*\\.csv|(design|variogram)\\.json"))
                .toList();
        for (String name : names) {
            Path before = original.resolve(name);
            boolean intact = !edited.contains(name) && !absent.contains(name);
            Path now = folder.file(name);
            if (!Files.exists(now)
                    || !InputFiles.sha256(now).equals(record.outputs().get(name))) {
                Agreement agreement =
                        intact && Files.exists(now) ? Agreement.ofFiles(before, now) : Agreement.DIFFERENT;
                if (agreement != Agreement.SAME) {
                    (agreement == Agreement.TO_ROUNDING ? close : different).add(name);
                }
            }
        }
        if (Agreement.ofFigures(record.figures(), results.figures()) == Agreement.DIFFERENT) {
            different.add("summary.json");
        }
        boolean sameSample = record.sampleSha256().equals(results.sampleSha256());
        boolean same = sameSample && different.isEmpty();
        String verdict = same
                ? "Every input is unchanged, and the results are the same"
                        + (close.isEmpty() ? "." : "; " + Text.list(close) + " only to rounding.")
                : "THE RESULTS ARE NOT THOSE RECORDED, although every input is unchanged. There are differences in "
                        + Text.list(different) + ". The record is from Quadrat " + record.version() + ", and this is "
                        + Version.number() + "."
                        + (different.stream().anyMatch(absent::contains)
                                ? " Another engine or processor changes the last digits; to allow for that, put the original tables beside the record."
                                : "");
        results.report()
                .finding("Replayed the run of " + record.finished() + ". " + verdict
                        + (record.sampleSha256().isEmpty()
                                ? ""
                                : sameSample ? " The sample has the same units." : " THE SAMPLE HAS OTHER UNITS."));
        if (!inputs.files().isEmpty()) {
            results.report().finding("The inputs checked were " + Text.list(inputs.files()) + ".");
        }
        if (!edited.isEmpty()) {
            results.report().finding("BUT THE ORIGINAL RESULTS HAVE BEEN EDITED: " + Text.list(edited) + ".");
            results.warn("Beside the record, " + Text.list(edited) + " has been changed since the run wrote it.");
        }
        if (!absent.isEmpty()) {
            results.warn("Of the recorded results, " + Text.list(absent)
                    + " is not beside the record, and could not be checked for edits.");
        }
        results.summarise(
                "replay",
                Json.object(
                        "same",
                        same,
                        "equal_to_rounding",
                        close,
                        "different",
                        different,
                        "edited_since",
                        edited,
                        "absent",
                        absent));
        return same;
    }
}
