package org.quadrat.results.internal.replay;

import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.preparation.Preparation;
import org.quadrat.core.table.Table;
import org.quadrat.io.Crs;
import org.quadrat.io.FileContents;
import org.quadrat.io.ReadOptions;
import org.quadrat.io.Tables;
import org.quadrat.io.internal.InputFiles;
import org.quadrat.io.internal.binary.ValueLabels;
import org.quadrat.io.internal.places.Geography;

/** Reads a run's files, and keeps their fingerprints and what reading came across. */
public final class Inputs {
    private final ReadOptions options;
    private final Path out;
    private final Optional<Replay> replay;
    private final Map<String, String> hashes = new LinkedHashMap<>();
    private final List<Notice> notices = new ArrayList<>();
    private final Geography geography;
    private Preparation preparation = Preparation.none();
    private @Nullable Path main;
    private boolean prepared;

    /** The declared system is that of files which do not state their own. */
    public Inputs(ReadOptions options, Optional<Crs> declared, Path out, Optional<Replay> replay) {
        this.options = options;
        this.out = out;
        this.replay = replay;
        this.geography = new Geography(declared, notices::addAll);
    }

    /** Has the main input prepared when it is read. It is known by this very object, since another option may name the same file. */
    public void prepare(@Nullable Path input, Preparation steps) {
        main = input;
        preparation = steps;
        steps.joined().forEach(this::settleDoubts);
    }

    /** A labelled code that the user has declared missing needs no warning. */
    private void settleDoubts(Table table) {
        if (!preparation.isEmpty() && notices.removeAll(ValueLabels.doubts(table))) {
            note(ValueLabels.doubts(preparation.withoutMissingCodes(table)));
        }
    }

    /** Hands the preparation to a method that applies it itself, so that the main input is read as it is. */
    public Preparation takePreparation() {
        main = null;
        prepared = true;
        return preparation;
    }

    /** Whether a preparation was asked for and nothing has used it. */
    public boolean ignoredPreparation() {
        return !prepared && !preparation.isEmpty();
    }

    @SuppressWarnings("ReferenceEquality")
    public FileContents read(Path file) throws IOException {
        FileContents contents = Tables.read(recorded(file), options);
        note(contents.notices());
        if (file == main || (prepared && main == null)) {
            settleDoubts(contents.table());
        }
        if (file != main || preparation.isEmpty()) {
            return contents;
        }
        prepared = true;
        Table table = preparation.columns(contents.table(), notices::add);
        int[] kept = preparation.rowsKept(table, notices::add);
        return new FileContents(
                kept.length == table.rowCount() ? table : table.select(kept),
                contents.areas().map(areas -> areas.select(kept)),
                contents.crs(),
                contents.notices());
    }

    public Table table(Path file) throws IOException {
        return read(file).table();
    }

    /** Records a file that the caller will read itself, and returns it. */
    public Path recorded(Path input) throws IOException {
        Path file = InputFiles.fileOf(input);
        InputFiles.requireReadable(file);
        input(file.toString(), InputFiles.sha256(file));
        for (Path companion : Tables.companions(file, options)) {
            InputFiles.requireReadable(companion);
            input(companion.toString(), InputFiles.sha256(companion));
        }
        return input;
    }

    /** Records a file, or a part of a census, under its fingerprint. */
    public void input(String file, String sha256) throws IOException {
        if (new File(file).exists() && ResultFolderRules.wouldReplace(out, Path.of(file))) {
            throw new InputException(
                    file
                            + " is an input, and lies in the results folder, which would be replaced. Choose another folder.",
                    "out");
        }
        replay.ifPresent(recorded -> recorded.inputs().requireSame(file, sha256));
        hashes.put(file, sha256);
    }

    public void note(List<Notice> more) {
        notices.addAll(more);
    }

    public void note(Notice notice) {
        notices.add(notice);
    }

    /** The one coordinate system into which all the inputs' places are brought. */
    public Geography geography() {
        return geography;
    }

    /** The SHA-256 of an input that has been read. One sheet of a file, or a prepared table, has a fingerprint of its own. */
    @SuppressWarnings("ReferenceEquality")
    public String hashOf(Path input) throws IOException {
        String ofFile =
                Objects.requireNonNull(hashes.get(InputFiles.fileOf(input).toString()));
        String changes = InputFiles.partOf(input).orElse("")
                + (input == main
                        ? preparation.toString()
                                + preparation.joined().stream()
                                        .map(table -> hashes.get(table.source()))
                                        .collect(Collectors.joining())
                        : "");
        return changes.isEmpty()
                ? ofFile
                : InputFiles.sha256(new ByteArrayInputStream((ofFile + changes).getBytes(StandardCharsets.UTF_8)));
    }

    public Map<String, String> hashes() {
        return hashes;
    }

    public List<Notice> notices() {
        return notices;
    }

    public ReadOptions options() {
        return options;
    }

    /** The recorded run that is being repeated, if any. */
    public Optional<Replay> replay() {
        return replay;
    }
}
