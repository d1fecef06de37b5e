package org.quadrat.cli;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Text;
import org.quadrat.io.internal.InputFiles;
import org.quadrat.io.internal.Json;
import org.quadrat.io.internal.ResultFolder;

/** A recorded run that is being repeated: where its inputs are now, and whether the results come out the same. */
final class Replay {
    /** Processors and engines differ in the last digits, and an optimiser's stopping point magnifies that. */
    private static final double ROUNDING = 1e-6;

    private final RunRecord record;
    private final Path original;

    /** From the path that the repeated command will read to the recorded SHA-256. */
    private final Map<String, String> expected = new LinkedHashMap<>();

    private final List<String> arguments;

    /** The map gives new places for some of the paths among the recorded arguments. */
    Replay(Path file, Map<String, String> moved) {
        record = RunRecord.read(file);
        original = Objects.requireNonNullElse(file.getParent(), Path.of(""));
        List<String> given = record.repeatableArguments();
        List<String> paths = given.stream()
                .filter(word -> record.inputs().keySet().stream().anyMatch(input -> lies(input, word)))
                .toList();
        for (String path : moved.keySet()) {
            if (!paths.contains(path)) {
                throw new InputException(
                        Text.quote(path) + " is not an input of that run. Its inputs are " + Text.list(paths) + ".",
                        "input");
            }
        }
        Map<String, String> places = new HashMap<>();
        paths.forEach(path -> places.put(path, moved.getOrDefault(path, placeOf(path))));
        arguments = given.stream().map(word -> places.getOrDefault(word, word)).toList();
        record.inputs()
                .forEach((input, sha256) -> expected.put(
                        paths.stream()
                                .filter(path -> lies(input, path))
                                .findFirst()
                                .map(path -> moved(input, path, places.getOrDefault(path, path)))
                                .orElse(input),
                        sha256));
    }

    private static boolean isRemote(String path) {
        return path.matches("\\w{2,}:/.*");
    }

    /** A path as an input is recorded: without doubled or closing separators. A shapefile is known by its stem. */
    private static String stem(String path) {
        return new File(path).getPath().replaceFirst("(?i)\\.shp$", ".");
    }

    /** Whether an input is this path, a part in this folder, or a companion of this shapefile. */
    private static boolean lies(String input, String path) {
        String name = new File(input).getPath();
        String stem = stem(path);
        return name.equals(stem)
                || (!path.isEmpty() && name.startsWith(path.matches("(?i).*\\.shp") ? stem : stem + File.separator));
    }

    private static String moved(String input, String from, String to) {
        return from.equals(to)
                ? input
                : stem(to) + new File(input).getPath().substring(stem(from).length());
    }

    /** From the folder in which the run started, if the input is still there; otherwise from the current one. */
    private String placeOf(String path) {
        if (isRemote(path)) {
            return path;
        }
        Path beside = original.resolve(record.startedIn()).resolve(path).normalize();
        return Files.exists(beside) ? beside.toString() : path;
    }

    /** The recorded command, with its seed and these further options. */
    List<String> arguments(List<String> options) {
        List<String> command = List.of(record.command().split(" ", -1));
        return Stream.of(command, List.of("--seed", Long.toString(record.seed())), options, arguments)
                .flatMap(List::stream)
                .toList();
    }

    /** Names every input that is missing or has changed, before any work is done. */
    void requireSameInputs() throws IOException {
        List<String> faults = new ArrayList<>();
        for (Map.Entry<String, String> input : expected.entrySet()) {
            if (isRemote(input.getKey())) {
                continue;
            }
            Path file = Path.of(input.getKey());
            if (!Files.isRegularFile(file) || !Files.isReadable(file)) {
                faults.add(file + " is missing or cannot be read.");
            } else {
                change(input.getKey(), InputFiles.sha256(file)).ifPresent(faults::add);
            }
        }
        if (!faults.isEmpty()) {
            throw new InputException(
                    "The run cannot be repeated. " + String.join(" ", faults)
                            + " If the original is elsewhere, name it.",
                    "input");
        }
    }

    private Optional<String> change(String file, String sha256) {
        String recorded = expected.get(file);
        if (recorded == null) {
            return Optional.of(file + " was not an input of the recorded run.");
        }
        return recorded.equals(sha256)
                ? Optional.empty()
                : Optional.of(file + " has changed: its SHA-256 was " + recorded.substring(0, 12) + "..., and is "
                        + sha256.substring(0, 12) + "....");
    }

    /** For an input as it is read, which catches a folder's new parts and a cluster's files. */
    void requireSame(String file, String sha256) {
        change(file, sha256).ifPresent(fault -> {
            throw new InputException("The run cannot be repeated. " + fault);
        });
    }

    /** Tells the run how its results compare with the recorded ones, and returns whether they agree. */
    boolean compare(ResultFolder folder, Run run) throws IOException {
        List<String> close = new ArrayList<>();
        List<String> different = new ArrayList<>();
        List<String> edited = new ArrayList<>();
        // The other files hold times or paths, or are copies in other formats.
        List<String> names = record.outputs().keySet().stream()
                .filter(name -> name.matches(".*\\.csv|(design|variogram)\\.json"))
                .toList();
        for (String name : names) {
            Path before = original.resolve(name);
            boolean intact = Files.isRegularFile(before)
                    && InputFiles.sha256(before).equals(record.outputs().get(name));
            if (Files.exists(before) && !intact) {
                edited.add(name);
            }
            Path now = folder.file(name);
            if (!Files.exists(now)
                    || !InputFiles.sha256(now).equals(record.outputs().get(name))) {
                (intact && Files.exists(now) && agreeToRounding(before, now) ? close : different).add(name);
            }
        }
        if (!agree(record.figures().lines(), Json.format(RunRecord.figures(run)).lines())) {
            different.add("summary.json");
        }
        boolean sameSample = record.sampleSha256().equals(run.sampleSha256());
        boolean same = sameSample && different.isEmpty();
        String verdict = same
                ? "Every input is unchanged, and the results are the same"
                        + (close.isEmpty() ? "." : "; " + Text.list(close) + " only to rounding.")
                : "THE RESULTS ARE NOT THOSE RECORDED, although every input is unchanged. There are differences in "
                        + Text.list(different) + ". The record is from Quadrat " + record.version() + ", and this is "
                        + Version.number() + ".";
        run.report()
                .finding("Replayed the run of " + record.finished() + ". " + verdict
                        + (record.sampleSha256().isEmpty()
                                ? ""
                                : sameSample ? " The sample has the same units." : " THE SAMPLE HAS OTHER UNITS."));
        if (!edited.isEmpty()) {
            run.warn("Beside the record, " + Text.list(edited) + " has been changed since the run wrote it.");
        }
        run.summarise(
                "replay",
                Json.object("same", same, "equal_to_rounding", close, "different", different, "edited_since", edited));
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
