package org.quadrat.spark.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.quadrat.core.internal.Vectors;
import org.quadrat.smallarea.internal.census.CensusUnit;
import org.quadrat.spark.Fixtures;

@Tag("spark")
class ClusterPassTest {
    @Test
    void aCapitalOfIdenticalUnitsIsSpreadEvenlyAndNumberedOnce() {
        var units = Fixtures.session()
                .range(40_000)
                .selectExpr("if(id < 36000, 0, id % 50) as cell", "if(id < 36000, 0, id) as key", "binary('') as unit");
        List<List<Row>> partitions =
                ClusterPass.arrange(units, true, 8).javaRDD().glom().collect();
        assertThat(partitions)
                .hasSize(8)
                .allSatisfy(rows -> assertThat(rows.size()).isBetween(3500, 6500));
        assertThat(partitions.stream()
                        .flatMap(List::stream)
                        .filter(row -> row.getLong(1) == 0)
                        .mapToInt(row -> row.getInt(3))
                        .sorted()
                        .toArray())
                .isEqualTo(Vectors.indices(36_000));
    }

    @Test
    void aUnitSurvivesItsRow() {
        CensusUnit unit = new CensusUnit(
                List.of("\u062A\u0647\u0631\u0627\u0646", "07"), new double[] {1, Math.PI}, -2, 3, 4, 5, "c9", 1.5);
        assertThat(UnitCodec.unit(UnitCodec.row(unit)))
                .usingRecursiveComparison()
                .isEqualTo(unit);
    }
}
