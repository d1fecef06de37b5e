package org.quadrat.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.quadrat.core.internal.Text;
import org.quadrat.io.internal.InputFiles;
import org.quadrat.io.internal.Json;
import org.quadrat.io.internal.ResultFolder;

/** A recorded run that is being repeated: its command, and whether the results come out the same. */
final class Replay {
    /** Processors and engines differ in the last digits, and an optimiser's stopping point magnifies that. */
    private static final double ROUNDING = 1e-6;

    private final RunRecord record;
    private final Path original;

    final RecordedInputs inputs;

    /** Each move gives an input's new place, as {@code OLD=NEW}. */
    Replay(Path file, List<String> moves) throws IOException {
        record = RunRecord.read(file);
        original = Objects.requireNonNullElse(file.getParent(), Path.of(""));
        inputs = new RecordedInputs(record, original, moves);
    }

    /** The recorded command, with its seed and these further options. */
    List<String> arguments(List<String> options) {
        List<String> command = List.of(record.command().split(" ", -1));
        return Stream.of(command, List.of("--seed", Long.toString(record.seed())), options, inputs.arguments())
                .flatMap(List::stream)
                .toList();
    }

    /** Tells the run how its results compare with the recorded ones, and returns whether they agree. */
    boolean compare(ResultFolder folder, Run run) throws IOException {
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
                (intact && Files.exists(now) && agreeToRounding(before, now) ? close : different).add(name);
            }
        }
        if (!agree(Json.leaves(record.figures()), Json.leaves(Json.format(RunRecord.figures(run))))) {
            different.add("summary.json");
        }
        boolean sameSample = record.sampleSha256().equals(run.sampleSha256());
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
        run.report()
                .finding("Replayed the run of " + record.finished() + ". " + verdict
                        + (record.sampleSha256().isEmpty()
                                ? ""
                                : sameSample ? " The sample has the same units." : " THE SAMPLE HAS OTHER UNITS."));
        if (!inputs.files().isEmpty()) {
            run.report().finding("The inputs checked were " + Text.list(inputs.files()) + ".");
        }
        if (!edited.isEmpty()) {
            run.report().finding("BUT THE ORIGINAL RESULTS HAVE BEEN EDITED: " + Text.list(edited) + ".");
            run.warn("Beside the record, " + Text.list(edited) + " has been changed since the run wrote it.");
        }
        if (!absent.isEmpty()) {
            run.warn("Of the recorded results, " + Text.list(absent)
                    + " is not beside the record, and could not be checked for edits.");
        }
        run.summarise(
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

    /** The same text, but for the last digits of decimal numbers. */
    static boolean agreeToRounding(Path first, Path second) throws IOException {
        try (Stream<String> a = Files.lines(first);
                Stream<String> b = Files.lines(second)) {
            return agree(a, b);
        }
    }

    private static boolean agree(Stream<String> first, Stream<String> second) {
        Iterator<String> others = words(second);
        for (Iterator<String> own = words(first); own.hasNext(); ) {
            if (!others.hasNext() || !agree(own.next(), others.next())) {
                return false;
            }
        }
        return !others.hasNext();
    }

    private static Iterator<String> words(Stream<String> lines) {
        return lines.flatMap(Pattern.compile("[,:\\s=(){}\\[\\]\"]+")::splitAsStream)
                .filter(word -> !word.isEmpty())
                .iterator();
    }

    private static boolean agree(String a, String b) {
        String number = "-?\\d+(\\.\\d+)?(E-?\\d+)?";
        return a.equals(b)
                || ((a + b).contains(".")
                        && a.matches(number)
                        && b.matches(number)
                        && Math.abs(Double.parseDouble(a) - Double.parseDouble(b))
                                <= ROUNDING * Math.abs(Double.parseDouble(a)));
    }
}
