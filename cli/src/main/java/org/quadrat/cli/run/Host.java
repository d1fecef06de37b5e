package org.quadrat.cli.run;

import java.util.Optional;
import org.quadrat.results.internal.replay.Replay;
import picocli.CommandLine.Model.CommandSpec;

/** The entry point through which a command was reached. */
public interface Host {
    Engine engine();

    /** The recorded run that is being repeated, if any. */
    Optional<Replay> replay();

    /** Whether the caller has asked for the run to stop. */
    boolean isStopped();

    static Host of(CommandSpec command) {
        return (Host) command.root().userObject();
    }
}
