package org.quadrat.smallarea.internal.nested;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.formula.Regression;
import org.quadrat.core.formula.TermChoice;
import org.quadrat.core.internal.Release;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.internal.WeightedDistribution;
import org.quadrat.core.table.Groups;
import org.quadrat.core.table.Table;
import org.quadrat.sampling.estimation.SurveyDesign;

/** The units of a survey, as the unit-level models read them. */
public final class SurveyUnits {

    public final List<Notice> notices;

    /** The name of the clusters' column, which a census may have too. */
    public final Optional<String> clusterColumn;

    /** The survey's columns, among which a map looks for the levels, sizes and poverty lines that the census names. */
    public final Table table;

    /** Each unit's cluster within its area, if the survey was drawn in clusters. */
    public final Optional<Groups> clusters;

    public final Optional<double[]> weights;

    /** The design whose rows these units are, if its strata, balance and calibration are known. */
    public final Optional<SurveyDesign> design;

    /** The variance factors k. Each unit's error has the standard deviation k·σ_e. */
    public final double[] factors;

    /** The release whose checks and direct variances apply. */
    public final Release release;

    public final Regression regression;
    public final Groups areas;

    public boolean hasVarianceFactors() {
        return Arrays.stream(factors).anyMatch(k -> k != 1);
    }

    public int size() {
        return factors.length;
    }

    public double[] weightsOrOnes() {
        return weights.orElseGet(() -> Vectors.of(size(), unit -> 1));
    }

    /** The sentences that ask for the parts of the design that a model was not told of. */
    public String designRemedy() {
        return (weights.isPresent()
                        ? ""
                        : " If the units had unequal chances of selection, " + "give their weights"
                                + Settings.see("weight") + ".")
                + (clusters.isPresent()
                        ? ""
                        : " If the sample was drawn in clusters, name them" + Settings.see("cluster") + ".");
    }

    public SurveyUnits(
            Table table,
            Groups areas,
            Regression regression,
            double[] factors,
            Optional<double[]> weights,
            Optional<String> clusterColumn,
            List<Notice> notices,
            Optional<SurveyDesign> design,
            Release release) {
        this.release = release;
        this.design = design;
        this.notices = notices;
        this.table = table;
        this.areas = areas;
        this.regression = regression;
        this.factors = factors;
        this.weights = weights;
        this.clusterColumn = clusterColumn;
        this.clusters = clusterColumn.map(table::groups).map(named -> clustersWithin(areas, named));
    }

    /** A cluster is known by its area and its label, so that areas may number their clusters alike. */
    public static Groups clustersWithin(Groups areas, Groups named) {
        return Groups.of(areas.rowCount(), unit -> Nesting.clusterLabel(areas.labelOf(unit), named.labelOf(unit)));
    }

    public SurveyUnits asIn(Release rules) {
        return new SurveyUnits(table, areas, regression, factors, weights, clusterColumn, notices, design, rules);
    }

    public SurveyUnits withClusters(String column) {
        return new SurveyUnits(
                table, areas, regression, factors, weights, Optional.of(column), notices, design, release);
    }

    public SurveyUnits withVarianceFactors(double[] values) {
        Require.sameSize(factors.length, values.length, "variance factors");
        return new SurveyUnits(
                table,
                areas,
                regression,
                Require.all(values, k -> k > 0, "The variance factor", "above 0"),
                weights,
                clusterColumn,
                notices,
                design,
                release);
    }

    public SurveyUnits withWeights(double[] values) {
        Require.sameSize(factors.length, values.length, "weights");
        return new SurveyUnits(
                table,
                areas,
                regression,
                factors,
                Optional.of(Require.all(values, w -> w > 0, "The weight", "above 0")),
                clusterColumn,
                notices,
                Optional.empty(),
                release);
    }

    /** Takes the design, and its weights. */
    public SurveyUnits withDesign(SurveyDesign drawn, List<Notice> more) {
        double[] own = drawn.weights();
        Require.sameSize(size(), own.length, "weights");
        if (Vectors.min(own) <= 0) {
            throw new InputException(
                    "Some of the design's weights are not above 0, which a model cannot use. Calibrate by raking, or with bounds.",
                    "design");
        }
        return new SurveyUnits(
                table,
                areas,
                regression,
                factors,
                Optional.of(own),
                clusterColumn,
                Stream.concat(notices.stream(), more.stream()).toList(),
                Optional.of(drawn),
                release);
    }

    public SurveyUnits withFormula(Formula formula) {
        return new SurveyUnits(
                table, areas, Regression.of(table, formula), factors, weights, clusterColumn, notices, design, release);
    }

    /** The weights as shares of their sum. */
    public double[] shares() {
        double[] own = weightsOrOnes();
        double sum = Vectors.sum(own);
        return Vectors.of(own.length, unit -> own[unit] / sum);
    }

    /** Kish's effective size, (Σw)²/Σw². */
    public double effectiveSize() {
        return weights.map(all -> Vectors.square(Vectors.sum(all)) / Vectors.dot(all, all))
                .orElse((double) size());
    }

    /** Values of the units, evenly spaced through their weighted distribution: as many as the effective size, and each of equal weight. */
    public double[] evenlyWeighted(double[] values) {
        if (weights.filter(all -> Vectors.max(all) > Vectors.min(all)).isEmpty()) {
            return values;
        }
        WeightedDistribution distribution = new WeightedDistribution(values, weights.get());
        int count = (int) Math.ceil(effectiveSize());
        return Vectors.of(count, k -> distribution.quantile((k + 0.5) / count));
    }

    /** Keeps the terms that help to predict this response in other areas. */
    public SurveyUnits withTermsFor(double[] y) {
        double[] own = weightsOrOnes();
        TermChoice choice = TermChoice.of(
                table,
                regression.formula(),
                y,
                Vectors.of(size(), unit -> own[unit] / Vectors.square(factors[unit])),
                areas,
                List.of());
        return new SurveyUnits(
                table,
                areas,
                Regression.of(table, choice.formula()),
                factors,
                weights,
                clusterColumn,
                Stream.concat(notices.stream(), choice.notices().stream()).toList(),
                design,
                release);
    }

    /** Returns some of the units, and remembers why. */
    public SurveyUnits select(int[] units, Notice why) {
        Table rows = table.select(units);
        return new SurveyUnits(
                rows,
                areas.select(units),
                Regression.of(rows, regression.formula()),
                Vectors.select(factors, units),
                weights.map(all -> Vectors.select(all, units)),
                clusterColumn,
                Stream.concat(notices.stream(), Stream.of(why)).toList(),
                Optional.empty(),
                release);
    }

    public boolean hasOffset() {
        return IntStream.range(0, size())
                .anyMatch(unit -> regression.predictors().offset(unit) != 0);
    }
}
