package org.quadrat.core.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Locale;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;

class TextTest {
    @Property(seed = "1", tries = 300)
    void thousandsAreMarkedAsJavaMarksThem(
            @ForAll @DoubleRange(min = 1000, max = 1e15) double size, @ForAll int count) {
        assertThat(Text.rounded(size)).isEqualTo(String.format(Locale.ROOT, "%,.0f", size));
        assertThat(Text.rounded(-size)).isEqualTo(String.format(Locale.ROOT, "%,.0f", -size));
        assertThat(Text.count(count, "row")).startsWith(String.format(Locale.ROOT, "%,d row", count));
    }
}
