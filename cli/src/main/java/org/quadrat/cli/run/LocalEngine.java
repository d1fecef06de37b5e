package org.quadrat.cli.run;

import java.io.IOException;
import java.nio.file.Path;
import org.quadrat.core.InputException;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.Scheduler;
import org.quadrat.io.Tables;
import org.quadrat.io.internal.Partitions;
import org.quadrat.results.internal.replay.Inputs;
import org.quadrat.results.internal.replay.RecordedInputs;
import org.quadrat.smallarea.unitlevel.Census;

/** The embedded engine: this machine's threads and files. */
enum LocalEngine implements Engine {
    EMBEDDED;

    private static final int BLOCK = 32_768;

    @Override
    public String description() {
        return "embedded";
    }

    @Override
    public Scheduler scheduler(Execution local) {
        return local;
    }

    @Override
    public int slots(Execution local) {
        return local.threads();
    }

    @Override
    public Census census(String location, String area, Inputs inputs) throws IOException {
        if (RecordedInputs.withoutFileScheme(location).matches("\\w{2,}://.*")) {
            throw new InputException(
                    location + " is not a path on this machine. Copy it here, or run this command on Spark.", "census");
        }
        Path path = Path.of(RecordedInputs.withoutFileScheme(location));
        for (Path file : Partitions.files(path)) {
            inputs.recorded(file);
        }
        return Census.inBlocks(blocks -> inputs.note(Tables.readInBlocks(path, inputs.options(), BLOCK, blocks)), area);
    }
}
