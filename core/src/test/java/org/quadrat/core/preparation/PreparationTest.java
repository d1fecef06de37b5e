package org.quadrat.core.preparation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.quadrat.core.InputException;
import org.quadrat.core.formula.Formula;
import org.quadrat.core.formula.Regression;
import org.quadrat.core.table.DecimalMark;
import org.quadrat.core.table.Table;

class PreparationTest {
    private static final Table T = table("x,y,s", "1,10,a", "2,,b", ",30,a", "-2.5,0,");

    private static Table table(String header, String... rows) {
        Table.Builder builder = Table.builder("t.csv", List.of(header.split(",", -1)));
        Arrays.stream(rows).forEach(row -> builder.add(0, List.of(row.split(",", -1))));
        return builder.build(DecimalMark.POINT);
    }

    private static String cells(Table table, String name) {
        return IntStream.range(0, table.rowCount())
                .mapToObj(table.column(name)::text)
                .map(text -> text.isEmpty() ? "NA" : text)
                .collect(Collectors.joining(" "));
    }

    /** The values are those of R 4.2. */
    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '~', textBlock = """
            -x^2 + y / 4; 1.5 NA NA -6.25
            2^-1 * 3 %% 2; 0.5 0.5 0.5 0.5
            x %% 2; 1 0 NA 1.5
            x %/% 2; 0 1 NA -2
            x > 1 & y > 5; FALSE NA NA FALSE
            x > 1 | y > 20; FALSE TRUE TRUE FALSE
            !x == 1; FALSE TRUE NA TRUE
            x %in% 1:2; TRUE TRUE FALSE FALSE
            x %in% c(2, NA); FALSE TRUE TRUE FALSE
            s != 'a'; FALSE TRUE FALSE NA
            !s %in% c("a", "b"); FALSE FALSE FALSE TRUE
            is.na(x) + is.na(s); 0 0 1 1
            ifelse(x > 0, y, -1); 10 NA NA -1
            ifelse(y > 5, "high", s); high NA high NA
            pmin(x, y); 1 NA NA -2.5
            pmax(x, y, na.rm = TRUE); 10 2 30 0
            round(x); 1 2 NA -2
            round(x * 0.45, 1); 0.4 0.9 NA -1.1
            round(y + 5, -1); 20 NA 40 0
            log(y + 90, 10) > 2; FALSE NA TRUE FALSE
            cut(y, c(0, 10, Inf)); (0,10] NA (10,Inf] NA
            cut(y, c(0, 10, 30), right = FALSE, include.lowest = TRUE); [10,30] NA [10,30] [0,10)
            cut(y, seq(-10, 30, 20), labels = FALSE); 1 NA 2 1
            factor(x, levels = c(2, 1), labels = c("two", "one")); one two NA NA
            as.numeric(relevel(factor(s), "b")); 2 1 2 NA
            substr(y, 1, 1); 1 NA 3 0
            """)
    void expressionsMeanWhatTheyDoInR(String expression, String expected) {
        assertThat(cells(Preparation.none().deriving("z = " + expression).apply(T), "z"))
                .isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '~', textBlock = """
            z = x + * 2; at character 9
            z = x + wage; character 9. t.csv has no column 'wage'
            z = ifelse(x = 1, 2, 3); do not fit ifelse(test, yes, no)
            z = (x = 1); written ==
            z = 1 < x < 3; cannot be chained
            z = x == c(1, 2); goes after %in%
            z = x == NA; is.na
            z = s + 1; 'a' is not a number
            z = s > 1; cannot be put in order
            z = y & x; is not TRUE or FALSE
            z = readLines("f"); unknown function
            z = "open; never closed
            z = cut(x, 3); two or more different numbers
            z = cut(x, 0:2, labels = "a"); 1 label for 2 levels
            z = x %in% 1:1e9; 100,000 values
            X = 1; would overwrite the column 'x'
            """)
    void aMistakeIsNamedAtItsPlace(String definition, String message) {
        assertThatThrownBy(() -> Preparation.none().deriving(definition).apply(T))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(message);
    }

    @Test
    void anyTextIsComputedOrRefused() {
        String[] atoms = {
            "x", "y", "s", "0", "1", "2.5", "1e300", "NA", "Inf", "TRUE", "'a'", "''", "c(1, 2)", "1:3", "`", "\""
        };
        String[] joints = "+ - * / ^ : == != < >= & | %in% %% %/% , = ~ ( )".split(" ", -1);
        String[] functions = "- ! log round ifelse cut factor relevel pmin substr seq c is.na as.numeric scale offset I"
                .split(" ", -1);
        Random random = new Random(1);
        int computed = 0;
        for (int trial = 0; trial < 20_000; trial++) {
            String text = atoms[random.nextInt(atoms.length)];
            for (int step = random.nextInt(5); step > 0; step--) {
                String atom = atoms[random.nextInt(atoms.length)];
                text = random.nextBoolean()
                        ? text + joints[random.nextInt(joints.length)] + atom
                        : functions[random.nextInt(functions.length)] + "(" + text
                                + (", " + atom).repeat(random.nextInt(3)) + ")";
            }
            String expression = text;
            Throwable asColumn = catchThrowable(
                    () -> Preparation.none().deriving("z = " + expression).apply(T));
            Throwable asTerm = catchThrowable(
                    () -> Regression.of(T.select(new int[] {0, 3, 0, 3, 0}), Formula.parse("y ~ " + expression)));
            assertThat(Stream.of(asColumn, asTerm))
                    .as(expression)
                    .allMatch(thrown -> thrown == null || thrown instanceof InputException);
            computed += asColumn == null ? 1 : 0;
        }
        assertThat(computed).isGreaterThan(3000);
    }

    @Test
    void nestingAndLengthAreLimited() {
        for (String deep :
                List.of("(".repeat(200) + "x" + ")".repeat(200), "!".repeat(200) + "x", "-".repeat(200) + "x")) {
            assertThatThrownBy(() -> Preparation.none().where(deep)).hasMessageContaining("nested more than 100");
        }
        assertThatThrownBy(() -> Preparation.none().where("x" + "+x".repeat(1001)))
                .hasMessageContaining("1000 operators");
        assertThat(cells(Preparation.none().deriving("z = x" + "+x".repeat(999)).apply(T), "z"))
                .isEqualTo("1000 2000 NA -2500");
    }

    @Test
    void whatWentWrongQuietlyInRIsReported() {
        Table prepared = Preparation.none()
                .deriving("r = x / y")
                .deriving("t = s == 'A'")
                .where("y < 20")
                .apply(T);
        assertThat(cells(prepared, "r")).isEqualTo("0.1 NA");
        assertThat(prepared.notices().toString()).contains("undefined in 1 row", "never 'A'", "open in 1 row");
        assertThatThrownBy(() -> Preparation.none().where("s == 'c'").apply(T))
                .hasMessageContainingAll("No row", "s == 'c'", "'a', 'b'");
    }

    @Test
    void missingCodesComeBeforeDerivedColumns() {
        Table prepared = Preparation.none()
                .deriving("z = x + y")
                .withMissing("y", List.of("20:40"))
                .withMissing(List.of("-2.50", "b"))
                .apply(T);
        assertThat(List.of(cells(prepared, "z"), cells(prepared, "y"), cells(prepared, "s")))
                .containsExactly("11 NA NA NA", "10 NA NA 0", "a NA a NA");
    }

    @Test
    void aJoinMatchesCodesAndCountsWhatItCannot() {
        Table households = table("ea,hh,w", "01,1,5", "01,2,6", "02,1,7");
        Table joined = Preparation.none()
                .joining(table("hh,ea,w,v", "1,2,7.0,b", "1,1,5,a", "9,9,1,z"), List.of("ea,hh"))
                .apply(households);
        assertThat(cells(joined, "v")).isEqualTo("a NA b");
        assertThat(joined.notices().toString()).contains("no match for 1 row", "ea = 01, hh = 2");
        assertThatThrownBy(() -> Preparation.none()
                        .joining(table("ea,v", "1,a", "1,b"), List.of("ea"))
                        .apply(households))
                .hasMessageContaining("repeats the key ea = 1");
        assertThatThrownBy(() -> Preparation.none()
                        .joining(table("ea,w", "1,5"), List.of("ea"))
                        .apply(households))
                .hasMessageContaining("would overwrite 'w'");
    }

    @Test
    void formulasSpeakTheSameLanguage() {
        Table table = table("y,x,s", "1,5,a", "3,15,b", "2,25,c", "7,35,a", "5,8,b", "4,12,c", "9,30,b", "6,2,c");
        Regression regression = Regression.of(
                table, Formula.parse("y ~ I(x>10) + relevel(factor(s), ref = 'c') + cut(x, c(0, 20, Inf))"));
        assertThat(regression.predictors().names())
                .containsExactly(
                        "(Intercept)",
                        "I(x > 10)TRUE",
                        "relevel(factor(s), ref = \"c\")a",
                        "relevel(factor(s), ref = \"c\")b",
                        "cut(x, c(0, 20, Inf))(20,Inf]");
        assertThat(regression.predictorsFor(table.head(1)).row(0)).containsExactly(1, 0, 1, 0, 0);
        assertThatThrownBy(() -> Formula.parse("y ~ x + (1 | s)")).hasMessageContaining("cannot use '1 | s' as a term");
    }
}
