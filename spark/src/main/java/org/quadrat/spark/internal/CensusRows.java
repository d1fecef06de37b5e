package org.quadrat.spark.internal;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.api.java.function.MapPartitionsFunction;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.StoredValues;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.DecimalMark;
import org.quadrat.core.table.Table;
import org.quadrat.smallarea.internal.census.CensusWork;

/**
 * A census as Spark holds it.
 *
 * @param source gives the name by which a message calls each row's file
 */
public record CensusRows(Dataset<Row> rows, Column source, DecimalMark decimalMark) {
    private static final int BLOCK = 8192;

    public static CensusRows of(Dataset<Row> rows) {
        return new CensusRows(rows, functions.lit("The census"), DecimalMark.PROBABLY_POINT);
    }

    /** Checks and codes the census on the executors, and returns its units as rows of {@link UnitCodec#SCHEMA}. */
    Dataset<Row> units(Shipped<CensusWork> work) {
        Table header = Table.builder("The census", List.of(rows.columns())).build(decimalMark);
        List<String> names = Stream.concat(
                        work.get().columns().stream(),
                        work.get().optionalColumns().stream().filter(header::has))
                .map(name -> header.column(name).name())
                .distinct()
                .toList();
        DecimalMark mark = decimalMark;
        return rows.select(Stream.concat(
                                names.stream().map(name -> functions.col("`" + name.replace("`", "``") + "`")),
                                Stream.of(source))
                        .toArray(Column[]::new))
                .mapPartitions(
                        (MapPartitionsFunction<Row, Row>) part -> Runs.flatMap(
                                part,
                                row -> row.getString(names.size()),
                                BLOCK,
                                block -> work.get().units(table(block, names, mark)).stream()
                                        .map(UnitCodec::row)
                                        .toList()),
                        Encoders.row(UnitCodec.SCHEMA));
    }

    /**
     * Turns a block of Spark's rows into a table. Values are converted to text first, so that they are read and checked
     * exactly as a file's are.
     */
    private static Table table(List<Row> block, List<String> names, DecimalMark mark) {
        String source = block.get(0).getString(names.size());
        Table.Builder builder = Table.builder(source, names).withoutRowNumbers();
        String[] cells = new String[names.size()];
        for (Row row : block) {
            for (int c = 0; c < cells.length; c++) {
                cells[c] = StoredValues.cell(row.get(c));
                // Spark puts this character for bytes that it cannot decode, which could merge two labels.
                if (cells[c].indexOf('\uFFFD') >= 0) {
                    throw new InputException(
                            source + ", column " + Text.quote(names.get(c)) + ": the value " + Text.quote(cells[c])
                                    + " is not valid text. Name its encoding, or save it as UTF-8.",
                            "encoding");
                }
            }
            builder.add(0, Arrays.asList(cells));
        }
        return builder.build(mark);
    }
}
