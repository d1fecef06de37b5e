package org.quadrat.core.table;

import java.lang.ref.SoftReference;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.DoublePredicate;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Text;
import org.quadrat.core.internal.Vectors;

/** One column of a {@link Table}, readable as numbers or as labels. */
public final class Column {
    private final String name;
    private final Cells cells;
    private final Origin origin;
    private final DecimalMark habit;
    private final Codebook codebook;

    /** What has been read from the text. Threads may each work it out, and get the same. */
    private volatile @Nullable Boolean mostlyNumeric;

    private volatile SoftReference<double @Nullable []> parsed = new SoftReference<>(null);

    /**
     * Makes a column. The habit is the decimal mark of the file from which the cells came, for when they do not show
     * their own.
     */
    Column(String name, Cells cells, Origin origin, DecimalMark habit) {
        this(name, cells, origin, habit, Codebook.NONE);
    }

    private Column(String name, Cells cells, Origin origin, DecimalMark habit, Codebook codebook) {
        this.name = name;
        this.cells = cells;
        this.origin = origin;
        this.habit = habit;
        this.codebook = codebook;
    }

    Column changed(String newName, Cells newCells, Origin newOrigin) {
        return new Column(newName, newCells, newOrigin, habit, codebook);
    }

    Column with(Codebook described) {
        return new Column(name, cells, origin, habit, described);
    }

    @Internal
    public Codebook codebook() {
        return codebook;
    }

    /** The variable's label in its file, or else its name. */
    public String title() {
        return codebook.title().isEmpty() ? name : codebook.title();
    }

    /**
     * Returns a column that is safe to write into a file with decimal points. That is this one, unless its text would
     * be misread there, as 1.234 from a file with decimal commas would. It is then replaced by the numbers that it
     * meant.
     */
    Column safeBesidePoints() {
        if (habit.favoursPoint() || !(cells instanceof TypedCells) || !isMostlyNumeric()) {
            return this;
        }
        try {
            double[] meant = numbersOrNaN();
            return Arrays.equals(meant, new Column(name, cells, origin, DecimalMark.POINT).numbersOrNaN())
                    ? this
                    : changed(name, new Cells.Computed(meant), origin);
        } catch (InputException notPlainlyNumbers) {
            return this;
        }
    }

    /** The name as typed. */
    public String name() {
        return name;
    }

    public int size() {
        return cells.size();
    }

    /** Whether Quadrat computed these numbers, as opposed to reading them as text. */
    @Internal
    public boolean isComputed() {
        return cells instanceof Cells.Computed;
    }

    /** Whether these are codes that read as their labels. */
    @Internal
    public boolean isLabelled() {
        return cells instanceof Cells.Labelled;
    }

    private boolean isText() {
        return cells instanceof TypedCells.Joined || cells instanceof TypedCells.Grouped;
    }

    Cells cells() {
        return cells;
    }

    /** The cell as typed. */
    public String text(int row) {
        return cells.text(row);
    }

    /** The cell without its outer spaces. */
    public String label(int row) {
        return NumberText.trim(cells.text(row));
    }

    /** Whether the cell is empty, or one of the usual spellings of a missing value such as {@code NA}. */
    public boolean isMissing(int row) {
        return isText() ? NumberText.isMissing(cells.text(row)) : Double.isNaN(cells.plainNumber(row));
    }

    /** Whether most cells that have a value are numbers. A numeric column with a few typing errors still counts. */
    public boolean isMostlyNumeric() {
        if (!isText()) {
            return !isLabelled();
        }
        Boolean known = mostlyNumeric;
        if (known == null) {
            known = numbersOutnumberText();
            mostlyNumeric = known;
        }
        return known;
    }

    private boolean numbersOutnumberText() {
        int balance = 0;
        for (int row = 0; row < size() && Math.abs(balance) <= size() - row; row++) {
            if (!Double.isNaN(cells.plainNumber(row))) {
                balance++;
            } else if (!isMissing(row)) {
                String text = NumberText.normalise(text(row));
                balance +=
                        Double.isNaN(NumberText.parse(text, '.')) && Double.isNaN(NumberText.parse(text, ',')) ? -1 : 1;
            }
        }
        return balance >= 0;
    }

    /** The numbers, with NaN for a missing one, if every cell is one or the other. */
    @Internal
    public Optional<double[]> numbersIfAny() {
        try {
            return isMostlyNumeric() ? Optional.of(numbersOrNaN()) : Optional.empty();
        } catch (InputException otherText) {
            return Optional.empty();
        }
    }

    /** Whether a spreadsheet would take the name or any cell for a formula, if it opened them as CSV. */
    @Internal
    public boolean hasFormulaLikeText() {
        Predicate<String> formula = text -> text.length() > 1
                && "=@+-".indexOf(text.charAt(0)) >= 0
                && (text.charAt(0) == '=' || text.contains("(") || text.contains("|"));
        return formula.test(name)
                || ((isText() || isLabelled()) && IntStream.range(0, size()).anyMatch(row -> formula.test(text(row))));
    }

    /** Every cell as a finite number. A missing cell is refused. */
    public double[] numbers() {
        double[] values = numbersOrNaN();
        refuseAny(row -> Double.isNaN(values[row]), "is missing. Fill it in, or remove the row");
        return values;
    }

    /**
     * Returns every cell as a number, and refuses the first that is missing or fails the test.
     *
     * @param allowed the test in words, for the message: "above 0", say
     */
    public double[] numbers(DoublePredicate test, String allowed) {
        double[] values = numbers();
        refuseAny(row -> !test.test(values[row]), "is not " + allowed + ". Correct it, or remove the row");
        return values;
    }

    /** Every cell as a whole number of at least {@code least}. */
    public int[] counts(int least) {
        double[] values = numbers(
                v -> v >= least && v == Math.rint(v) && v <= Integer.MAX_VALUE,
                "a whole number of " + least + " or more");
        return Arrays.stream(values).mapToInt(v -> (int) v).toArray();
    }

    /** Every cell as a finite number, with NaN for a missing one. Any other text is refused. */
    public double[] numbersOrNaN() {
        if (!isText()) {
            return Vectors.of(size(), cells::plainNumber);
        }
        double[] values = parsed.get();
        if (values == null) {
            values = parse();
            parsed = new SoftReference<>(values);
        }
        return values.clone();
    }

    private double[] parse() {
        double[] values = Vectors.of(size(), cells::plainNumber);

        boolean allPlain = IntStream.range(0, size()).allMatch(row -> !Double.isNaN(values[row]) || isMissing(row));
        if (allPlain && habit.favoursPoint()) {
            return values;
        }
        char mark = decimalMark();
        Arrays.setAll(values, row -> NumberText.parse(NumberText.normalise(text(row)), mark));
        refuseAny(
                row -> Double.isNaN(values[row]) && !isMissing(row),
                "is not a number" + (mark == ',' ? " with a decimal comma" : "") + ". Correct it, or remove the row");
        return values;
    }

    /**
     * Decides which sign marks decimals in this column. Each cell that is a number under only one mark votes for it. If
     * the votes do not settle it, the file's habit does, and a cell such as 1,234 that is still in doubt is refused.
     */
    private char decimalMark() {
        int balance = 0;
        int firstWithPoint = -1;
        int firstWithComma = -1;
        for (int row = size() - 1; row >= 0; row--) {
            String text = NumberText.normalise(text(row));
            char proven = NumberText.provenMark(text);
            if (proven != NumberText.NO_MARK) {
                balance += proven == '.' ? 1 : -1;
            } else if (!Double.isNaN(NumberText.parse(text, '.'))) {
                firstWithPoint = text.contains(".") ? row : firstWithPoint;
                firstWithComma = text.contains(",") ? row : firstWithComma;
            }
        }
        // A lone 0,5 among 1.234 and 2.345 is more likely a slip than proof that all the others are thousands.
        boolean proofHolds = balance > 0 ? firstWithComma < 0 : firstWithPoint < 0;
        if (balance != 0 && (proofHolds || Math.abs(balance) > 1)) {
            return balance > 0 ? '.' : ',';
        }
        return switch (habit) {
            case POINT -> '.';
            case COMMA -> ',';
            case PROBABLY_POINT -> unlessInDoubt('.', firstWithComma);
            case PROBABLY_COMMA -> unlessInDoubt(',', firstWithPoint);
        };
    }

    private char unlessInDoubt(char mark, int doubtfulRow) {
        if (doubtfulRow >= 0) {
            throw new InputException(
                    describe(doubtfulRow) + " could have decimals or thousands. Say which sign is the decimal mark.",
                    "decimal");
        }
        return mark;
    }

    /** The rows grouped by label. Only an empty cell is refused: {@code NA} may be a region's code. */
    public Groups groups() {
        Groups groups = groupsWithBlanks();
        if (groups.indexOf("") >= 0) {
            refuseAny(row -> label(row).isEmpty(), "is missing. Give the row a label, or remove it");
        }
        return groups;
    }

    /** The rows grouped by label, where empty cells are a group too. */
    @Internal
    public Groups groupsWithBlanks() {
        if (cells instanceof TypedCells.Grouped grouped) {
            return grouped.groups();
        }
        return cells instanceof TypedCells.Whole whole ? whole.groups() : Groups.of(size(), this::label);
    }

    /**
     * The order in which a table should list these labels: a factor by its levels, labelled codes by their codes, numbers by size, and other
     * text by the alphabet. Labels that the column lacks come last.
     */
    @Internal
    public Comparator<String> labelOrder() {
        Map<String, Double> keys = new HashMap<>();
        IntStream.range(0, codebook.order().size())
                .forEach(k -> keys.putIfAbsent(codebook.order().get(k), (double) k));
        Groups groups = groupsWithBlanks();
        for (String label : keys.isEmpty() ? groups.labels() : List.<String>of()) {
            int row = groups.firstRowOf(label);
            if (!isMissing(row)) {
                double plain = cells.plainNumber(row);
                keys.put(label, Double.isNaN(plain) ? habit.parse(label) : plain);
            }
        }
        boolean numeric = keys.values().stream().noneMatch(key -> key.isNaN());
        return Comparator.<String>comparingDouble(label -> numeric ? keys.getOrDefault(label, Double.NaN) : 0)
                .thenComparing(String.CASE_INSENSITIVE_ORDER)
                .thenComparing(Comparator.naturalOrder());
    }

    /** The labels, which must all differ. */
    public List<String> identifiers() {
        requireIdentifiers();
        return IntStream.range(0, size()).mapToObj(this::label).toList();
    }

    /** Refuses a blank or repeated label. Only the labels whose hashes collide are ever held as text together. */
    @Internal
    public void requireIdentifiers() {
        refuseAny(row -> label(row).isEmpty(), "is missing. Give every row its own identifier");
        long[] hashes = IntStream.range(0, size()).mapToLong(this::hash).toArray();
        Arrays.sort(hashes);
        Set<Long> colliding = IntStream.range(1, hashes.length)
                .filter(k -> hashes[k] == hashes[k - 1])
                .mapToObj(k -> hashes[k])
                .collect(Collectors.toSet());
        Map<String, Integer> seen = new HashMap<>();
        for (int row = 0; row < size() && !colliding.isEmpty(); row++) {
            Integer first = colliding.contains(hash(row)) ? seen.putIfAbsent(label(row), row) : null;
            if (first != null) {
                throw new InputException(describe(row) + " is a duplicate of " + origin.row(first)
                        + ". Give every row its own identifier, or remove the repeated row.");
            }
        }
    }

    /** A number that any accidental change in the values would change. It is no defence against a deliberate one. */
    @Internal
    public long fingerprint() {
        return Vectors.fingerprint(size(), row -> {
                    double plain = cells.plainNumber(row);
                    return Double.isNaN(plain) || isLabelled() ? hash(row) : Double.doubleToLongBits(plain);
                })
                + (habit.favoursPoint() ? 0 : 1);
    }

    private long hash(int row) {
        String label = label(row);
        long hash = 0;
        for (int k = 0; k < label.length(); k++) {
            hash = hash * 1_000_003 + label.charAt(k);
        }
        return hash;
    }

    /**
     * Refuses the first row that is at fault, and says how many others are.
     *
     * @param fault the rest of a sentence that begins "the value 'x'", without its full stop
     */
    @Internal
    public void refuseAny(IntPredicate isAtFault, String fault) {
        int[] rows = IntStream.range(0, size()).filter(isAtFault).toArray();
        if (rows.length > 0) {
            String others =
                    rows.length > 1 ? " The same holds for " + Text.count(rows.length - 1L, "more row") + "." : "";
            throw new InputException(describe(rows[0]) + " " + fault + "." + others);
        }
    }

    /** Names a cell for a message, as in "prior.csv, row 3 (line 4), column 'price': the value 'abc'". */
    public String describe(int row) {
        String value = label(row).isEmpty() ? "" : " " + Text.quote(label(row));
        return origin.source() + ", " + origin.row(row) + ", column " + Text.quote(name) + ": the value" + value;
    }
}
