package org.quadrat.cli.run;

/** What one run of a command can draw on. */
public record Run(Arguments arguments, Inputs inputs, Work work) {}
