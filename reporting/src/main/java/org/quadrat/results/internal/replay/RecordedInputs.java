package org.quadrat.results.internal.replay;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Text;
import org.quadrat.io.internal.InputFiles;
import org.quadrat.results.stored.RunRecord;

/** A recorded run's inputs: where they are now, and whether they are still the same. */
public final class RecordedInputs {

    private final Path start;
    private final List<String> arguments;

    /** From each file that the repeated command should read to its recorded SHA-256. */
    private final Map<String, String> expected = new LinkedHashMap<>();

    /** The record lies in the given folder. Each move reads {@code OLD=NEW}. */
    RecordedInputs(RunRecord record, Path folder, List<String> moves, Predicate<String> namesColumn)
            throws IOException {

        start = folder.toRealPath().resolve(record.startedIn()).normalize();
        List<String> words = new ArrayList<>(record.repeatableArguments());
        // In FILE#NAME, the file may move and the sheet's name goes with it.
        List<String> sheets = words.stream()
                .map(word -> word.substring(fileIn(word, record).length()))
                .toList();
        words.replaceAll(word -> fileIn(word, record));

        int[] paths = IntStream.range(0, words.size())
                .filter(k -> record.inputs().keySet().stream().anyMatch(input -> lies(input, words.get(k))))
                .filter(k -> k == 0 || !namesColumn.test(words.get(k - 1)))
                .toArray();
        Map<String, String> places =
                moved(moves, Arrays.stream(paths).mapToObj(words::get).toList());
        for (int k : paths) {
            places.putIfAbsent(words.get(k), placeOf(words.get(k)));
            words.set(k, places.get(words.get(k)));
        }
        arguments = IntStream.range(0, words.size())
                .mapToObj(k -> words.get(k) + sheets.get(k))
                .toList();
        record.inputs()
                .forEach((input, sha256) -> expected.put(
                        places.entrySet().stream()
                                .filter(place -> lies(input, place.getKey()))
                                // An input that was named itself goes where it was sent, and not with the file that it
                                // accompanies.
                                .min(Comparator.comparing(
                                        place -> !plain(place.getKey()).equals(plain(input))))
                                .map(place -> followed(plain(input), plain(place.getKey()), plain(place.getValue())))
                                .orElse(plain(input)),
                        sha256));
    }

    private static String fileIn(String word, RunRecord record) {
        return IntStream.iterate(word.length(), end -> end > 0, end -> word.lastIndexOf('#', end - 1))
                .mapToObj(end -> word.substring(0, end))
                .filter(start -> record.inputs().keySet().stream()
                        .anyMatch(input -> plain(input).equals(plain(start))))
                .findFirst()
                .orElse(word);
    }

    /** A path may hold an equals sign itself, so each one is tried as the divide. */
    private static Map<String, String> moved(List<String> moves, List<String> paths) {
        Map<String, String> places = new LinkedHashMap<>();
        for (String move : moves) {
            boolean known = false;
            for (int at = move.indexOf('='); at >= 0 && !known; at = move.indexOf('=', at + 1)) {
                for (String path : paths) {
                    if (plain(path).equals(plain(move.substring(0, at)))) {
                        places.put(path, move.substring(at + 1));
                        known = true;
                    }
                }
            }
            if (!known) {
                throw new InputException(
                        Text.quote(move) + " does not read OLD=NEW with an input of that run. Its inputs are "
                                + Text.list(paths) + ".",
                        "input");
            }
        }
        return places;
    }

    /** Spark users name a local file as {@code file:///data/census}. */
    public static String withoutFileScheme(String location) {
        return location.replaceFirst("^file:/+", "/");
    }

    private static boolean isRemote(String path) {
        return plain(path).matches("\\w{2,}:.*");
    }

    /** One spelling for a path, however it was typed and whichever engine recorded it. */
    private static String plain(String path) {
        String local = withoutFileScheme(path);
        try {
            return local.matches("\\w{2,}:/.*")
                    ? local.replaceAll("/+", "/").replaceFirst("/$", "")
                    : Path.of(local).normalize().toString();
        } catch (InvalidPathException notAPath) {
            return path;
        }
    }

    /** Where an input is, now that the path in or beside which it lies has moved. */
    private static String followed(String input, String from, String to) {
        return input.startsWith(from)
                ? to + input.substring(from.length())
                : stem(to) + input.substring(stem(from).length());
    }

    private static String stem(String path) {
        return path.replaceFirst("\\.[^./\\\\]*$", "");
    }

    /** Whether an input is this path, a part in this folder, or a companion of this file. */
    private static boolean lies(String input, String path) {
        String name = plain(input).replace('\\', '/');
        String own = plain(path).replace('\\', '/');
        return !own.isEmpty() && (name.equals(own) || name.startsWith(own + "/") || InputFiles.mayAccompany(name, own));
    }

    /** From the folder in which the run started, if the input is still there; otherwise as it was typed. */
    private String placeOf(String path) throws IOException {
        if (isRemote(path) || Path.of(plain(path)).isAbsolute() || !Files.exists(start.resolve(path))) {
            return path;
        }
        Path beside = start.resolve(path);
        Path real = Objects.requireNonNull(beside.getParent())
                .toRealPath()
                .resolve(beside.getFileName())
                .normalize();
        return InputFiles.wayBetween(Path.of("").toRealPath(), real).toString();
    }

    /** The recorded arguments after the command, with each input's present place. */
    List<String> arguments() {
        return arguments;
    }

    /** The files that are checked. */
    Set<String> files() {
        return expected.keySet();
    }

    /** Names every input that is missing or has changed, before any work is done. */
    public void requireSame() throws IOException {
        List<String> faults = new ArrayList<>();
        for (String name : files().stream().filter(each -> !isRemote(each)).toList()) {
            Path file = Path.of(name);
            if (Files.isRegularFile(file) && Files.isReadable(file)) {
                change(name, InputFiles.sha256(file)).ifPresent(faults::add);
            } else {
                faults.add(file + " is missing or cannot be read.");
            }
        }
        if (!faults.isEmpty()) {
            throw new InputException(
                    "The run cannot be repeated. " + String.join(" ", faults)
                            + " If the original is elsewhere, name it.",
                    "input");
        }
    }

    /** For an input as it is read, which catches a folder's new parts and a cluster's files. */
    public void requireSame(String file, String sha256) {
        change(file, sha256).ifPresent(fault -> {
            throw new InputException("The run cannot be repeated. " + fault);
        });
    }

    private Optional<String> change(String file, String sha256) {
        String recorded = expected.get(plain(file));
        if (recorded == null) {
            return Optional.of(file + " was not an input of the recorded run.");
        }
        return recorded.equals(sha256)
                ? Optional.empty()
                : Optional.of(file + " has changed: its SHA-256 began " + recorded.substring(0, 12)
                        + ", and now begins " + sha256.substring(0, 12) + ".");
    }
}
