package org.quadrat.spark.internal;

import java.util.Iterator;
import java.util.List;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.expressions.Window;
import org.apache.spark.sql.functions;
import org.quadrat.core.work.Execution;
import org.quadrat.smallarea.internal.census.CensusEngine;
import org.quadrat.smallarea.internal.census.CensusWork;
import org.quadrat.smallarea.internal.census.Tally;
import scala.Tuple2;

/**
 * Carries a census through a poverty map's work on Spark, in three shuffles.
 *
 * <ol>
 *   <li>Copies of a unit are brought together and numbered.
 *   <li>Units are sorted by cell and cut into partitions of equal length, so a capital is spread over many tasks.
 *   <li>The tallies of each group are added up, and become its estimates.
 * </ol>
 *
 * Each step is a function of the set of rows alone, so a task that is run again gives what it would have given.
 */
public record ClusterPass(CensusRows census) implements CensusEngine {
    private static final String COPY = "copy";
    private static final int PIECE = 8192;

    @Override
    public List<CensusWork.Result> run(CensusWork work, Execution execution) {
        SparkSession session = census.rows().sparkSession();
        JavaSparkContext context = JavaSparkContext.fromSparkContext(session.sparkContext());
        Shipped<CensusWork> shipped = Shipped.of(context, work);
        int partitions = Integer.parseInt(session.conf().get("spark.sql.shuffle.partitions"));
        String step = "Mapping poverty over the census";
        execution.progress().update(step, 0, 1);
        List<byte[]> results = Jobs.run(
                context,
                step,
                () -> arrange(census.units(shipped), work.isRandom(), partitions)
                        .javaRDD()
                        .mapPartitionsToPair(rows -> tallies(shipped.get(), rows))
                        .reduceByKey((a, b) -> Shipped.bytes(tally(a).add(tally(b))), partitions)
                        .map(group -> Shipped.bytes(shipped.get()
                                .finish(
                                        new CensusWork.Group(
                                                group._1()._1(), group._1()._2()),
                                        tally(group._2()))))
                        .collect());
        return results.stream()
                .map(bytes -> (CensusWork.Result) Shipped.value(bytes))
                .toList();
    }

    static Dataset<Row> arrange(Dataset<Row> units, boolean numbered, int partitions) {
        var cell = functions.col(UnitCodec.CELL);
        var key = functions.col(UnitCodec.KEY);
        var number = functions
                .row_number()
                .over(Window.partitionBy(key).orderBy(key))
                .minus(1);
        return units.withColumn(COPY, numbered ? number : functions.lit(0))
                .repartitionByRange(partitions, cell, key, functions.col(COPY))
                .sortWithinPartitions(cell);
    }

    /** Keys and tallies travel as Scala's tuples and as bytes, which any of Spark's serializers can carry. */
    private static Iterator<Tuple2<Tuple2<Integer, String>, byte[]>> tallies(CensusWork work, Iterator<Row> rows) {
        Iterator<CensusWork.Copy> copies =
                IteratorUtils.transformedIterator(rows, row -> new CensusWork.Copy(UnitCodec.unit(row), row.getInt(3)));
        return Runs.flatMap(copies, copy -> copy.unit().cell(), PIECE, piece -> {
            byte[] tally = Shipped.bytes(work.tally(piece));
            return work.groups(piece.get(0).unit().cell()).stream()
                    .map(group -> new Tuple2<>(new Tuple2<>(group.column(), group.label()), tally))
                    .toList();
        });
    }

    private static Tally tally(byte[] bytes) {
        return (Tally) Shipped.value(bytes);
    }
}
