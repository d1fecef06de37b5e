package org.quadrat.cli.smallarea;

import picocli.CommandLine.Command;

@Command(
        name = "smallarea",
        description = "Estimates for areas whose own samples are small or empty.",
        subcommands = {
            FayHerriotCommand.class,
            KernelCommand.class,
            NestedErrorCommand.class,
            PovertyCommand.class,
            BayesCommand.class,
            ComparisonCommand.class,
            ValidateCommand.class
        })
public final class SmallAreaCommand {}
