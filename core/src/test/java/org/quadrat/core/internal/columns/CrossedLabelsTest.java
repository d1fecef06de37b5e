package org.quadrat.core.internal.columns;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.Size;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;

class CrossedLabelsTest {
    @Test
    void labelsStayPlainUnlessTwoWouldMerge() {
        List<String> first = List.of("x / y", "z");
        List<String> second = List.of("x", "y / z");
        assertThat(CrossedLabels.of(List.of(first))).containsValue("x / y / z");
        assertThat(CrossedLabels.of(List.of(first, second)).values())
                .containsExactlyInAnyOrder("\"x / y\" / z", "x / \"y / z\"");
    }

    /** Cutting one text at different places gives the pairs that are most likely to collide. */
    @Property(seed = "1", tries = 300)
    void differentPairsGetDifferentLabels(
            @ForAll @Size(min = 2, max = 5) List<@Chars({'a', '/', '"', ' '}) @StringLength(max = 3) String> words) {
        String text = String.join(" / ", words);
        List<List<String>> pairs = IntStream.range(0, text.length())
                .filter(at -> text.startsWith(" / ", at))
                .mapToObj(at -> List.of(text.substring(0, at), text.substring(at + 3)))
                .toList();
        assertThat(CrossedLabels.of(pairs).values()).hasSize(pairs.size()).doesNotHaveDuplicates();
        assertThat(pairs.stream().map(pair -> CrossedLabels.ofPair(pair.get(0), pair.get(1))))
                .doesNotHaveDuplicates();
    }
}
