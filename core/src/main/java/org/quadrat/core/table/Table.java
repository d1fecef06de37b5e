package org.quadrat.core.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.DoubleFunction;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Spelling;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;

/** An immutable table. Column names match whatever their case and outer spaces. */
public final class Table implements Tabular {
    private final Origin origin;
    private final List<Column> columns;

    private Table(Origin origin, List<Column> columns) {
        this.origin = origin;
        this.columns = List.copyOf(columns);
    }

    /** A table with no columns yet. Messages will call it {@code source}. */
    public static Table ofRows(String source, int rowCount) {
        return new Table(
                new Origin(
                        source,
                        Require.atLeast(0, rowCount, "The number of rows"),
                        row -> row,
                        row -> 0,
                        List.of(),
                        ""),
                List.of());
    }

    /** Collects a table row by row, as a file reader does. */
    public static Builder builder(String source, List<String> columnNames) {
        return new Builder(source, columnNames, 0);
    }

    /** The file or other source that messages name. */
    public String source() {
        return origin.source();
    }

    public int rowCount() {
        return origin.size();
    }

    public List<Column> columns() {
        return columns;
    }

    public List<String> columnNames() {
        return columns.stream().map(Column::name).toList();
    }

    public boolean has(String name) {
        return !matching(name).isEmpty();
    }

    /** The named column. Between names that differ only in case, the exact spelling decides. */
    public Column column(String name) {
        List<Column> found = matching(name);
        if (found.isEmpty()) {
            throw new InputException(source() + " has no column " + Text.quote(name) + "."
                    + Spelling.suggestion(name, columnNames()) + " " + describeColumns());
        }
        if (found.size() > 1) {
            found = found.stream().filter(column -> column.name().equals(name)).toList();
        }
        if (found.size() != 1) {
            throw new InputException(
                    source() + " has more than one column named " + Text.quote(name) + ". Rename all but one.");
        }
        return found.get(0);
    }

    /** Short for {@code column(name).numbers()}. */
    public double[] numbers(String name) {
        return column(name).numbers();
    }

    /** Short for {@code column(name).groups()}. */
    public Groups groups(String name) {
        return column(name).groups();
    }

    private List<Column> matching(String name) {
        return columns.stream().filter(column -> sameName(column.name(), name)).toList();
    }

    private static boolean sameName(String a, String b) {
        return NumberText.trim(a).equalsIgnoreCase(NumberText.trim(b));
    }

    /** Names a row, numbered from 0, for a message, as in "prior.csv, row 3 (line 4)". */
    public String describe(int row) {
        return source() + ", " + origin.row(row);
    }

    /** This table plus a column of finite numbers. */
    public Table with(String name, double[] values) {
        return with(name, new Cells.Computed(Require.allFinite(values, Text.quote(name))));
    }

    /** The same without a copy, for an array that nothing will change. */
    @Internal
    public Table sharing(String name, double[] values) {
        return with(
                name, new Cells.Computed(Require.each(values, Double::isFinite, Text.quote(name), "a finite number")));
    }

    public Table with(String name, int[] values) {
        return with(name, Vectors.of(values.length, i -> values[i]));
    }

    public Table with(String name, List<String> values) {
        return with(name, TypedCells.of(values.size(), values::get));
    }

    /** This table plus each row's label. The groups must be in their usual order. */
    @Internal
    public Table sharing(String name, Groups labels) {
        return with(name, new TypedCells.Grouped(labels));
    }

    private Table with(String name, Cells cells) {
        return with(new Column(name, cells, origin, DecimalMark.PROBABLY_POINT));
    }

    private Table with(Column column) {
        String name = column.name();
        Require.sameSize(rowCount(), column.size(), "values of " + Text.quote(name));
        if (has(name)) {
            throw new InputException(source() + " already has a column " + Text.quote(name) + ". Rename it.");
        }
        List<Column> extended = new ArrayList<>(columns);
        extended.add(column.changed(name, column.cells(), origin));
        return new Table(origin, extended);
    }

    /** This table plus a column of numbers, some of which are undefined and leave their cells empty. */
    public Table withGaps(String name, List<OptionalDouble> values) {
        values.forEach(value -> value.ifPresent(number -> Require.finite(number, Text.quote(name))));
        return withGaps(name, Vectors.of(values.size(), i -> values.get(i).orElse(Double.NaN)));
    }

    /** This table plus a column of numbers in which NaN stands for an empty cell. */
    public Table withGaps(String name, double[] values) {
        Arrays.stream(values).filter(Double::isInfinite).forEach(value -> Require.finite(value, Text.quote(name)));
        return with(name, new Cells.Computed(values.clone()));
    }

    /** Makes a column of codes a category: it reads as its labels, and still as its codes where numbers are asked for. */
    @Internal
    public Table withLabels(String name, DoubleFunction<String> labelOfCode) {
        Column coded = column(name);
        double[] codes = coded.numbersOrNaN();
        Cells cells = new Cells.Labelled(
                TypedCells.of(codes.length, row -> Double.isNaN(codes[row]) ? "" : labelOfCode.apply(codes[row])),
                codes);
        return replacing(coded, coded.changed(coded.name(), cells, origin));
    }

    /** Makes a column of numbers a category if its codebook has a label for each of them. Any other stays as it is. */
    @Internal
    public Table withFullLabels(String name) {
        Column coded = column(name);
        Map<Double, String> labels = coded.codebook().valueLabels();
        if (labels.isEmpty() || coded.isLabelled()) {
            return this;
        }
        double[] present = Arrays.stream(coded.numbersOrNaN())
                .filter(Double::isFinite)
                .distinct()
                .toArray();
        if (present.length == 0 || !Arrays.stream(present).allMatch(labels::containsKey)) {
            return this;
        }
        // Two codes with one label are still two categories.
        Set<String> used = Arrays.stream(present)
                .mapToObj(code -> labels.getOrDefault(code, "").strip())
                .collect(Collectors.toSet());
        boolean distinct = used.size() == present.length && !used.contains("");
        return withLabels(name, code -> (distinct ? "" : Text.exact(code) + " ") + labels.getOrDefault(code, ""));
    }

    /** This table with more known of one column. */
    @Internal
    public Table describing(Column column, UnaryOperator<Codebook> change) {
        return replacing(column, column.with(change.apply(column.codebook())));
    }

    /** This table with a variable label for each of its columns, in their order. An empty one stands for none. */
    @Internal
    public Table withTitles(List<String> titles) {
        return new Table(
                origin,
                IntStream.range(0, columns.size())
                        .mapToObj(c ->
                                columns.get(c).with(columns.get(c).codebook().titled(titles.get(c))))
                        .toList());
    }

    /** This table with some cells of one column made blank. */
    @Internal
    public Table blanking(Column column, IntPredicate isBlank) {
        int[] rows = IntStream.range(0, rowCount())
                .map(row -> isBlank.test(row) ? -1 : row)
                .toArray();
        return replacing(column, column.changed(column.name(), column.cells().select(rows), origin));
    }

    /**
     * This table plus another's columns.
     *
     * @param otherRows for each row, its row in the other table, or −1 for blanks
     */
    @Internal
    public Table withColumnsOf(Table other, int[] otherRows) {
        Table result = this;
        for (Column column : other.columns) {
            result = result.with(column.changed(column.name(), column.cells().select(otherRows), origin));
        }
        return result;
    }

    private Table replacing(Column old, Column replacement) {
        return new Table(
                origin,
                columns.stream()
                        .map(column -> column.equals(old) ? replacement : column)
                        .toList());
    }

    /**
     * Returns this table plus all the columns of another, matched by position.
     *
     * @throws InputException if the numbers of rows differ, or both tables have a column of one name
     */
    public Table withColumnsOf(Table other) {
        Table result = this;
        for (Column column : other.columns) {
            result = result.with(column);
        }
        return result;
    }

    /** This table less the columns that pass the test. */
    public Table without(Predicate<Column> unwanted) {
        return new Table(origin, columns.stream().filter(unwanted.negate()).toList());
    }

    /**
     * This table with one column under another name, in the same position.
     *
     * @throws InputException if there is no column {@code from}, or another column is already named {@code to},
     *     whatever its case and outer spaces
     */
    public Table rename(String from, String to) {
        Column renamed = column(from);
        if (!renamed.name().equals(to) && matching(to).stream().anyMatch(column -> !column.equals(renamed))) {
            throw new InputException(source() + " already has a column " + Text.quote(to) + ", so " + Text.quote(from)
                    + " cannot take that name. Choose another, or remove that column first.");
        }
        return replacing(renamed, renamed.changed(to, renamed.cells(), origin));
    }

    /** The given rows, in the given order. Messages still give their places in the source. */
    public Table select(int[] rows) {
        Origin subset = origin.select(rows);
        return new Table(
                subset,
                columns.stream()
                        .map(column ->
                                column.changed(column.name(), column.cells().select(rows), subset))
                        .toList());
    }

    @Override
    public Table head(int count) {
        return select(Vectors.indices(Math.min(Require.atLeast(0, count, "The number of rows"), rowCount())));
    }

    @Override
    public Table only(String... names) {
        return new Table(
                origin, Arrays.stream(names).map(this::column).distinct().toList());
    }

    @Override
    public Table where(String name, String label) {
        Column column = column(name);
        return select(IntStream.range(0, rowCount())
                .filter(row -> column.label(row).equals(label))
                .toArray());
    }

    @Override
    public Table join(String key, Tabular other, String otherKey) {
        Table table = other.toTable();
        return Joins.join(this, column(key), table, table.column(otherKey));
    }

    /** A row for each label of the key, with the unweighted means of the named columns. */
    public Table meansBy(String key, String... names) {
        return Joins.means(
                this, column(key), Arrays.stream(names).map(this::column).toList());
    }

    /**
     * For writing beside computed numbers, which have decimal points. A column such as 1.234 and 250.000, from a file
     * with decimal commas, becomes the numbers that it meant. All other columns stay as typed.
     */
    @Internal
    public Table safeBesidePoints() {
        return new Table(origin, columns.stream().map(Column::safeBesidePoints).toList());
    }

    @Internal
    public Table withNotices(List<Notice> notices) {
        return new Table(origin.with(List.copyOf(notices), origin.hint()), columns);
    }

    /** Adds a sentence, with a space before it, to the refusal of a missing column. */
    @Internal
    public Table withHint(String hint) {
        return new Table(origin.with(origin.notices(), hint), columns);
    }

    /** For the refusal of a missing column: the columns that there are, and where else to look. */
    @Internal
    public String describeColumns() {
        return "Its columns are " + Text.list(columnNames()) + "." + origin.hint();
    }

    /** What was skipped or assumed in reading the table's file. */
    @Override
    public List<Notice> notices() {
        return origin.notices();
    }

    @Override
    public Table toTable() {
        return this;
    }

    @Override
    public String toString() {
        return source() + ": " + Text.count(rowCount(), "row") + " of " + Text.list(columnNames());
    }

    /** Collects rows of text. It builds one table. */
    public static final class Builder {
        private final String source;
        private final List<String> names;
        private final List<TypedCells.Appender> cells;
        private final IntStream.Builder lines = IntStream.builder();
        private final int first;
        private int count;
        private boolean numbered = true;
        private NoAnswers noAnswers = new NoAnswers();
        private boolean asTyped;

        private Builder(String source, List<String> names, int first) {
            this.first = first;
            this.source = source;
            this.names = List.copyOf(names);
            this.cells = names.stream().map(name -> new TypedCells.Appender()).toList();
        }

        /** Adds the row that starts on the given line of the source; 0 if the source has no lines. */
        public void add(int line, List<String> row) {
            if (row.size() != names.size()) {
                throw new InputException(source + ", line " + line + ": " + Text.count(row.size(), "cell")
                        + ", but the header has " + names.size() + ". "
                        + (row.size() > names.size()
                                ? "Put quotes around any value that holds the separator, such as \"1,234\"."
                                : "Give the row a cell for every column; is the file cut short?"));
            }
            for (int column = 0; column < names.size(); column++) {
                cells.get(column).add(asTyped ? row.get(column) : noAnswers.read(names.get(column), row.get(column)));
            }
            lines.add(line);
            count++;
        }

        /** About the memory that the rows take so far. */
        @Internal
        public long bytes() {
            return cells.stream().mapToLong(TypedCells.Appender::bytes).sum() + 12L * count;
        }

        /** For rows whose places in the source are unknown, so that messages give none. */
        @Internal
        public Builder withoutRowNumbers() {
            numbered = false;
            return this;
        }

        /** A builder for the rows that follow these in the same source. */
        @Internal
        public Builder next() {
            Builder next = new Builder(source, names, first + count);
            next.noAnswers = noAnswers;
            next.asTyped = asTyped;
            return next;
        }

        /** Keeps even the cells that are Survey Solutions' codes for no answer, which otherwise become blanks. */
        @Internal
        public Builder asTyped() {
            asTyped = true;
            return this;
        }

        public Table build(DecimalMark decimalMark) {
            int offset = first;
            Origin origin = new Origin(
                    source,
                    count,
                    numbered ? row -> offset + row : row -> -1,
                    Origin.lines(first, lines.build().toArray()),
                    noAnswers.notices(source),
                    "");
            return new Table(
                    origin,
                    IntStream.range(0, names.size())
                            .mapToObj(c -> new Column(names.get(c), cells.get(c).finish(), origin, decimalMark))
                            .toList());
        }
    }
}
