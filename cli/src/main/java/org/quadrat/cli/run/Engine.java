package org.quadrat.cli.run;

import java.io.IOException;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.Scheduler;
import org.quadrat.results.internal.replay.Inputs;
import org.quadrat.smallarea.unitlevel.Census;

/** Does the work that can leave this machine: a census, and replicates. */
public interface Engine {

    /** This machine's threads and files. */
    static Engine embedded() {
        return LocalEngine.EMBEDDED;
    }

    /** For {@code run.json}. */
    String description();

    Scheduler scheduler(Execution local);

    /** How many pieces can be worked on at once. */
    int slots(Execution local);

    /** Opens a census, and records its files among the inputs. */
    Census census(String location, String area, Inputs inputs) throws IOException;
}
