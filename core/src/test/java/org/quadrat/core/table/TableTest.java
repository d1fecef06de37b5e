package org.quadrat.core.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigDecimal;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.LongRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.quadrat.core.InputException;

class TableTest {
    private static Column column(DecimalMark mark, String... cells) {
        Table.Builder builder = Table.builder("t.csv", List.of(" Price "));
        for (int row = 0; row < cells.length; row++) {
            builder.add(row + 2, List.of(cells[row]));
        }
        return builder.build(mark).column("price");
    }

    private static Column column(String... cells) {
        return column(DecimalMark.PROBABLY_POINT, cells);
    }

    @Test
    void readsNumbersAsPeopleWriteThem() {
        assertThat(column("1,234,567.5", " 12 ", "-1e3", "1 000").numbers())
                .containsExactly(1234567.5, 12, -1000, 1000);
        assertThat(column("0,5", "1,234", "1.000,25").numbers()).containsExactly(0.5, 1.234, 1000.25);
        assertThat(column("\u06F1\u06F2\u066B\u06F5", "\u200F\u0661\u066C\u0660\u0660\u0660", "\u22123")
                        .numbers())
                .containsExactly(12.5, 1000, -3);
    }

    @Test
    void refusesAMarkThatCouldBeEither() {
        assertThatThrownBy(() -> column("1,234", "12").numbers())
                .hasMessageContainingAll("row 1", "'1,234'", "decimals or thousands");
        assertThatThrownBy(
                        () -> column(DecimalMark.PROBABLY_COMMA, "1.234", "12").numbers())
                .hasMessageContaining("decimals or thousands");
        assertThat(column(DecimalMark.POINT, "1,234").numbers()).containsExactly(1234);
        assertThat(column(DecimalMark.COMMA, "1,234").numbers()).containsExactly(1.234);
    }

    @Test
    void oneStrayCommaDoesNotTurnDecimalsIntoThousands() {
        assertThatThrownBy(() -> column("1.234", "2.345", "0,5").numbers()).hasMessageContaining("'0,5'");
    }

    @ParameterizedTest
    @ValueSource(strings = {"abc", "1d", "0x10", "Infinity", "1e999", "1.2.3", "12%"})
    void refusesTextThatIsNoFiniteNumber(String cell) {
        assertThatThrownBy(() -> column("1", cell).numbersOrNaN())
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll("t.csv", "row 2 (line 3)", "Price", cell);
    }

    @Test
    void missingCellsAreCountedAndNeverZero() {
        assertThat(column("NA", "", "2").numbersOrNaN()).containsExactly(Double.NaN, Double.NaN, 2);
        assertThatThrownBy(() -> column("NA", "", "2").numbers()).hasMessageContainingAll("missing", "1 more row");
    }

    @Property(seed = "1", tries = 500)
    void theFastPathRoundsLikeTheJdk(
            @ForAll @LongRange(min = -999999999999999L, max = 999999999999999L) long digits,
            @ForAll @IntRange(max = 18) int decimals) {
        String text = BigDecimal.valueOf(digits, decimals).toPlainString();
        assertThat(column(text).numbers()[0]).isEqualTo(Double.parseDouble(text));
    }

    @Test
    void codesStayTextAndSortByValue() {
        Groups groups = column("10", "00", "2", "0", "10").groups();
        assertThat(groups.labels()).containsExactly("0", "00", "2", "10");
        assertThat(groups.members(3)).containsExactly(0, 4);
    }

    @Test
    void aSubsetStillPointsIntoTheFile() {
        Table table = Table.ofRows("t", 3).with("id", List.of("a", "b", "b")).select(new int[] {2, 1});
        assertThatThrownBy(() -> table.column("id").identifiers())
                .hasMessageContainingAll("row 2", "duplicate of row 3");
        assertThatThrownBy(() -> table.column("ids")).hasMessageContaining("Did you mean 'id'?");
    }

    @Test
    void tablesAreJoinedAndSummarisedByLabel() {
        Table units =
                Table.ofRows("units", 3).with("area", List.of("02", "01", "02")).with("v", new double[] {1, 5, 3});
        Table means = units.meansBy("area", "v").rename("v", "mean");
        assertThat(units.join("area", means, "area").numbers("mean")).containsExactly(2, 5, 2);
        assertThat(units.where("area", "02").only("v").head(9).numbers("v")).containsExactly(1, 3);
        assertThatThrownBy(() -> units.join("area", means.head(1), "area"))
                .hasMessageContaining("'02' is not in units by area");
        assertThatThrownBy(() -> means.join("area", units, "area")).hasMessageContaining("duplicate");
    }

    @ParameterizedTest
    @ValueSource(strings = {"b", "B", " b "})
    void noOperationMakesTwoColumnsOfOneName(String name) {
        Table table = Table.ofRows("t", 1).with("a", List.of("k")).with("b", new double[] {1});
        Table other = Table.ofRows("other", 1).with("key", List.of("k")).with(name, new double[] {2});
        assertThat(List.<Runnable>of(
                        () -> table.rename("a", name),
                        () -> table.with(name, new double[] {2}),
                        () -> table.with(name, new int[] {2}),
                        () -> table.with(name, List.of("x")),
                        () -> table.withGaps(name, new double[] {2}),
                        () -> table.withColumnsOf(other),
                        () -> table.join("a", other, "key"),
                        () -> table.meansBy("a", "b", name)))
                .allSatisfy(operation -> assertThatThrownBy(operation::run)
                        .isInstanceOf(InputException.class)
                        .hasMessageContaining("already has a column"));
        assertThat(table.rename("b", name).columnNames()).containsExactly("a", name);
    }
}
