package org.quadrat.core.table;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class TypedCellsTest {
    private static final List<String> WHOLE = List.of("", "0", "7", "-7", "10", "999999999", "-999999999");
    private static final List<String> OTHER =
            List.of("-0", "07", "-", "+1", " 1", "1.0", "2147483647", "-2147483648", "NA", "\u06F1");

    @Test
    void everyCellComesBackAsItWasTypedAndGroupsAlike() {
        Random random = new Random(1);
        for (String odd : Stream.concat(OTHER.stream(), Stream.of("3")).toList()) {
            List<String> typed = new ArrayList<>(
                    random.ints(100, 0, WHOLE.size()).mapToObj(WHOLE::get).toList());
            typed.set(random.nextInt(100), odd);
            Column column = Table.ofRows("t", 100).with("c", typed).column("c");
            assertThat(column.cells() instanceof TypedCells.Whole).isEqualTo(odd.equals("3"));
            assertThat(IntStream.range(0, 100).mapToObj(column::text).toList()).isEqualTo(typed);
            Groups slow = Groups.of(100, column::label);
            assertThat(column.groupsWithBlanks().labels()).isEqualTo(slow.labels());
            assertThat(column.groupsWithBlanks().rowLabels()).isEqualTo(slow.rowLabels());
        }
    }

    @Test
    void changingTheNumbersThatAColumnGaveDoesNotChangeIt() {
        Column column = Table.ofRows("t", 2).with("c", List.of("1.5", "2")).column("c");
        column.numbers()[0] = 9;
        assertThat(column.numbers()).containsExactly(1.5, 2);
    }
}
