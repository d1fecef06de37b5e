package org.quadrat.io.internal.cspro;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.quadrat.core.internal.Text;

/**
 * A field of a record. Positions are in characters, from 0.
 *
 * @param decimals how many of the last digits are decimals, where the text has no decimal point
 * @param labels the labels of single values, from the item's first value set
 * @param missing the values that the dictionary marks as missing, refused, not applicable or default
 */
record Item(
        String name,
        String title,
        int start,
        int length,
        boolean numeric,
        int decimals,
        Map<Double, String> labels,
        Set<Double> missing) {
    static final int LONGEST_RECORD = 1 << 20;

    Item {
        if (name.isEmpty()
                || start < 0
                || length < 1
                || (long) start + length > LONGEST_RECORD
                || decimals < 0
                || decimals > length) {
            throw new IllegalArgumentException("the item " + Text.quote(name) + " has no name, or an impossible place");
        }
    }

    static Item of(String name, String title, int start, int length, boolean numeric, int decimals) {
        return new Item(name, title, start, length, numeric, decimals, new HashMap<>(), new HashSet<>());
    }

    int end() {
        return start + length;
    }

    /** A line may stop short of its blank fields. */
    String in(String line) {
        return line.substring(Math.min(start, line.length()), Math.min(end(), line.length()));
    }

    /** Notes what a value set says of a value. Anything but a single number is passed over. */
    void describe(String value, String label, boolean special) {
        if (numeric && value.strip().matches("-?\\d+\\.?\\d*")) {
            double code = Double.parseDouble(value);
            if (special) {
                missing.add(code);
            } else if (!label.isBlank()) {
                labels.putIfAbsent(code, label);
            }
        }
    }

    /** An item that occurs several times, each a step further on, gives the columns NAME_1, NAME_2 and so on. */
    List<Item> repeated(int times, int step) {
        if (times < 1 || (long) times * step > LONGEST_RECORD) {
            throw new IllegalArgumentException("the item " + Text.quote(name) + " occurs " + times + " times");
        }
        return times == 1
                ? List.of(this)
                : IntStream.range(0, times)
                        .mapToObj(k -> new Item(
                                name + "_" + (k + 1),
                                title.isEmpty() ? "" : title + " (" + (k + 1) + ")",
                                start + k * step,
                                length,
                                numeric,
                                decimals,
                                labels,
                                missing))
                        .toList();
    }

    boolean contains(Item other) {
        return other.start >= start && other.end() <= end() && other.length < length;
    }
}
