package org.quadrat.spark;

import org.apache.spark.sql.Dataset;
import org.quadrat.smallarea.unitlevel.Census;
import org.quadrat.spark.internal.CensusRows;
import org.quadrat.spark.internal.ClusterPass;

/** A census that stays on a cluster. Only each group's estimates reach the driver. */
public final class SparkCensus {
    private SparkCensus() {}

    /**
     * Returns a census that Spark's executors read.
     *
     * @param census a row for each unit; codes such as 07 must be held as strings, to match the survey's labels
     * @param area the name of the column of area labels
     */
    public static Census of(Dataset<?> census, String area) {
        return Census.on(new ClusterPass(CensusRows.of(census.toDF())), area);
    }
}
