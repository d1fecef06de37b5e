package org.quadrat.cli.run;

import org.quadrat.core.internal.Release;
import org.quadrat.results.internal.replay.Inputs;

/** What one run of a command can draw on. */
public record Run(Arguments arguments, Inputs inputs, Work work, Release release) {}
