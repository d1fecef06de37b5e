package org.quadrat.cli.spatial;

import org.quadrat.cli.run.Purpose;
import org.quadrat.core.formula.Formula;
import picocli.CommandLine.Option;

/** The response and trend of a spatial model. */
@Purpose("The model")
final class FormulaOption {
    @Option(
            names = "--formula",
            required = true,
            paramLabel = "F",
            description = "Response and trend, as in R: 'log(price) ~ log(area)', or 'price ~ 1'.")
    String formula;

    Formula parsed() {
        return Formula.parse(formula);
    }
}
