package org.quadrat.results.internal.replay;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.table.Table;
import org.quadrat.io.Crs;
import org.quadrat.io.FileContents;
import org.quadrat.io.ReadOptions;
import org.quadrat.io.Tables;
import org.quadrat.io.internal.InputFiles;
import org.quadrat.io.internal.places.Geography;

/** Reads a run's files, and keeps their fingerprints and what reading came across. */
public final class Inputs {
    private final ReadOptions options;
    private final Path out;
    private final Optional<Replay> replay;
    private final Map<String, String> hashes = new LinkedHashMap<>();
    private final List<Notice> notices = new ArrayList<>();
    private final Geography geography;

    /** The declared system is that of files which do not state their own. */
    public Inputs(ReadOptions options, Optional<Crs> declared, Path out, Optional<Replay> replay) {
        this.options = options;
        this.out = out;
        this.replay = replay;
        this.geography = new Geography(declared, notices::addAll);
    }

    public FileContents read(Path file) throws IOException {
        FileContents contents = Tables.read(recorded(file), options);
        note(contents.notices());
        return contents;
    }

    public Table table(Path file) throws IOException {
        return read(file).table();
    }

    /** Records a file that the caller will read itself, and returns it. */
    public Path recorded(Path file) throws IOException {
        InputFiles.requireReadable(file);
        input(file.toString(), InputFiles.sha256(file));
        for (Path companion : Tables.companions(file, options)) {
            InputFiles.requireReadable(companion);
            input(companion.toString(), InputFiles.sha256(companion));
        }
        return file;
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

    /** The SHA-256 of a file that has been read. */
    public String hashOf(Path file) {
        return Objects.requireNonNull(hashes.get(file.toString()));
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
