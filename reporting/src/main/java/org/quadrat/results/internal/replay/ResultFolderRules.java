package org.quadrat.results.internal.replay;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.io.internal.ResultFolder;
import org.quadrat.results.stored.RunRecord;

/** Which folders results may go to. The list of outputs in {@code run.json} marks a folder's files as Quadrat's. */
public final class ResultFolderRules {
    /** What file browsers leave in any folder that they have shown. */
    private static final Set<String> LITTER = Set.of(".DS_Store", "Thumbs.db", "desktop.ini");

    private ResultFolderRules() {}

    /** Refuses a results folder that holds anything, unless forced; and even then, anything but earlier results. */
    public static void requireUsable(Path folder, boolean force) throws IOException {
        if (!Files.exists(folder)) {
            return;
        }
        if (!Files.isDirectory(folder)) {
            throw new InputException(folder + " is a file. Name a folder for the results.", "out");
        }
        if (Files.isSameFile(folder, Path.of(""))) {
            throw new InputException("The results need a folder of their own, not the current one.", "out");
        }
        List<String> foreign = new ArrayList<>(ResultFolder.namesIn(folder));
        boolean holdsResults = foreign.remove(RunRecord.FILE);
        if (holdsResults && !force) {
            throw new InputException(
                    folder + " already holds results, and a drawn sample cannot be drawn again. Choose another folder"
                            + Settings.see("out") + ", or replace them" + Settings.see("force") + ".");
        }
        if (holdsResults) {
            foreign.removeAll(
                    RunRecord.read(folder.resolve(RunRecord.FILE)).outputs().keySet());
            foreign.removeAll(LITTER);
        }
        if (!foreign.isEmpty()) {
            throw new InputException(
                    folder + " holds files that are not Quadrat's results: " + Text.list(foreign)
                            + ". They are never replaced. Move them, or choose another folder.",
                    "out");
        }
    }

    /** Whether an existing file lies in the folder, and would go with it. */
    public static boolean wouldReplace(Path folder, Path file) throws IOException {
        return Files.exists(folder) && file.toRealPath().startsWith(folder.toRealPath());
    }
}
