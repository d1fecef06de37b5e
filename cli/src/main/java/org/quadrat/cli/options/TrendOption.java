package org.quadrat.cli.options;

import org.quadrat.core.formula.Formula;
import picocli.CommandLine.Option;

/** The response and trend of a spatial model. */
public final class TrendOption {
    @Option(
            names = "--formula",
            required = true,
            paramLabel = "F",
            description = "Response and trend, as in R: 'log(price) ~ log(area)', or 'price ~ 1'.")
    String formula;

    public Formula parsed() {
        return Formula.parse(formula);
    }
}
