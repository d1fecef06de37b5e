package org.quadrat.cli.run;

import java.io.IOException;
import java.util.List;
import org.quadrat.core.Notice;
import org.quadrat.core.work.Execution;
import org.quadrat.core.work.Scheduler;
import org.quadrat.io.ReadOptions;
import org.quadrat.smallarea.unitlevel.Census;

/** Does the work that can leave this machine: a census, and replicates. */
public interface Engine {
    /** Hears what reading a census came across. */
    interface Journal {
        void input(String file, String sha256) throws IOException;

        void note(List<Notice> notices);
    }

    /** This machine's threads and files. */
    static Engine embedded() {
        return LocalEngine.EMBEDDED;
    }

    /** For {@code run.json}. */
    String description();

    Scheduler scheduler(Execution local);

    /** How many pieces can be worked on at once. */
    int slots(Execution local);

    Census census(String location, String area, ReadOptions options, Journal journal) throws IOException;
}
