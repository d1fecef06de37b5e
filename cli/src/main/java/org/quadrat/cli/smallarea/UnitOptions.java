package org.quadrat.cli.smallarea;

import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.quadrat.cli.run.Purpose;
import org.quadrat.cli.run.Run;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.table.Table;
import org.quadrat.results.stored.DesignFile;
import org.quadrat.smallarea.unitlevel.UnitData;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A survey's units, for a unit-level model. */
@Purpose(value = "The areas and the model", options = "--area --select-covariates --variance-factor")
@Purpose(value = "How the sample was drawn", options = "--design --weight --cluster")
@Purpose("Errors and checks")
final class UnitOptions {
    @Parameters(paramLabel = "SURVEY", description = "One row a sampled unit.")
    Path survey;

    @Option(names = "--area", required = true, paramLabel = "COL", description = "The areas' labels, in both files.")
    String area;

    @Option(
            names = "--variance-factor",
            paramLabel = "COL",
            description = "A known factor on each unit's error standard deviation.")
    @Nullable
    String varianceFactor;

    @Option(
            names = "--design",
            paramLabel = "FILE",
            description =
                    "The sample's design.json, which gives its weights, strata, clusters, balance and calibration.")
    @Nullable
    Path design;

    @Option(
            names = "--weight",
            paramLabel = "COL",
            description = "Or survey weights, for design-consistent estimates (default: not used).")
    @Nullable
    String weight;

    @Option(
            names = "--cluster",
            paramLabel = "COL",
            description = "The survey's clusters, which get an effect of their own. A census may have the column too.")
    @Nullable
    String cluster;

    @Option(
            names = "--no-checks",
            description =
                    "Do not test the model against the survey; 'publishable' then rests on the stated error alone.")
    boolean noChecks;

    @Option(names = "--select-covariates", description = "Drop the terms that cross-validation finds useless.")
    boolean selecting;

    UnitData data(Table table, String formula, boolean transformationIsChosen, Run run) throws IOException {
        run.arguments().refuseIf(design != null, "with --design", "--weight");
        UnitData data = designed(
                        design == null
                                ? UnitData.of(table, area, Formula.parse(formula))
                                : UnitData.of(
                                        table,
                                        DesignFile.read(run.inputs().recorded(design)),
                                        area,
                                        Formula.parse(formula)),
                        table,
                        cluster,
                        weight)
                .asIn(run.release());
        data = varianceFactor == null
                ? data
                : data.withVarianceFactors(
                        data.units().table.column(varianceFactor).numbers(k -> k > 0, "above 0"));
        return selecting ? data.withSelectedCovariates(transformationIsChosen) : data;
    }

    static UnitData designed(UnitData data, Table table, @Nullable String cluster, @Nullable String weight) {
        UnitData clustered = cluster == null ? data : data.withClusters(cluster);
        return weight == null
                ? clustered
                : clustered.withSurveyWeights(table.column(weight).numbers(w -> w > 0, "a weight above 0"));
    }
}
