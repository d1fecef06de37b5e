package org.quadrat.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;
import org.quadrat.core.internal.Vectors;
import org.quadrat.core.table.Column;
import org.quadrat.core.table.Table;
import org.quadrat.io.Tables;
import org.quadrat.io.internal.ResultFolder;

/** A small country, and the comparison of two runs' tables. */
public final class Fixtures {
    public static final String FORMULA = "log(income) ~ x + factor(kind)";

    private Fixtures() {}

    /** Half of the units live in area 00, where all are alike. The others are spread over twelve areas. */
    public static Table population(int units) {
        Random random = new Random(1);
        int[] area = IntStream.range(0, units)
                .map(i -> i % 2 == 0 ? 0 : 1 + random.nextInt(12))
                .toArray();
        double[] x = Vectors.of(units, i -> area[i] == 0 ? 0.5 : Math.round(10 * random.nextGaussian()) / 10.0);
        int[] kind = IntStream.range(0, units)
                .map(i -> area[i] == 0 ? 1 : random.nextInt(3))
                .toArray();
        return Table.ofRows("population", units)
                .with("id", Vectors.indices(units))
                .with(
                        "area",
                        Arrays.stream(area)
                                .mapToObj(d -> (d < 10 ? "0" : "") + d)
                                .toList())
                .with("province", Arrays.stream(area).mapToObj(d -> "0" + d / 5).toList())
                .with("kind", kind)
                .with("x", x)
                .with("size", Arrays.stream(kind).map(k -> k + 1).toArray())
                .with(
                        "income",
                        Vectors.of(
                                units,
                                i -> Math.exp(1
                                        + 0.4 * x[i]
                                        + 0.1 * kind[i]
                                        + 0.3 * Math.sin(area[i])
                                        + 0.4 * random.nextGaussian())));
    }

    /** Area 12 has no sample. */
    public static Table survey(Table population) {
        return population.select(IntStream.range(0, 400)
                .filter(i -> !population.column("area").text(i).equals("12"))
                .toArray());
    }

    public static SparkSession session() {
        return SparkSession.builder()
                // Two cores, and three tries of each task.
                .master("local[2,3]")
                .config("spark.ui.enabled", false)
                .config("spark.driver.bindAddress", "127.0.0.1")
                .config("spark.driver.host", "127.0.0.1")
                .config("spark.sql.shuffle.partitions", 5)
                .config("spark.sql.warehouse.dir", "target/warehouse")
                .getOrCreate();
    }

    public static Dataset<Row> dataset(Table table) {
        return session()
                .createDataFrame(
                        IntStream.range(0, table.rowCount())
                                .mapToObj(row -> RowFactory.create(table.columns().stream()
                                        .map(column -> column.text(row))
                                        .toArray()))
                                .toList(),
                        StructType.fromDDL(table.columnNames().stream()
                                .map(name -> name + " string")
                                .collect(Collectors.joining(","))))
                .withColumn("x", functions.col("x").cast("double"))
                .withColumn("kind", functions.col("kind").cast("int"));
    }

    /** The same files, and in each table the same text and the same numbers to nine digits. */
    public static void assertSameResults(Path actual, Path expected) throws IOException {
        assertThat(ResultFolder.namesIn(actual)).containsExactlyInAnyOrderElementsOf(ResultFolder.namesIn(expected));
        List<String> tables = ResultFolder.namesIn(expected).stream()
                .filter(name -> name.endsWith(".csv"))
                .toList();
        assertThat(tables).isNotEmpty();
        for (String name : tables) {
            Table table = Tables.read(actual.resolve(name));
            Table wanted = Tables.read(expected.resolve(name));
            assertThat(table.columnNames()).isEqualTo(wanted.columnNames());
            assertThat(table.rowCount()).isEqualTo(wanted.rowCount());
            for (Column column : wanted.columns()) {
                for (int row = 0; row < column.size(); row++) {
                    String cell = table.column(column.name()).text(row);
                    if (column.text(row).matches("-?\\d+\\.\\d+(E-?\\d+)?")) {
                        assertThat(Double.parseDouble(cell))
                                .as(column.describe(row))
                                .isCloseTo(Double.parseDouble(column.text(row)), withinPercentage(1e-7));
                    } else {
                        assertThat(cell).as(column.describe(row)).isEqualTo(column.text(row));
                    }
                }
            }
        }
    }
}
