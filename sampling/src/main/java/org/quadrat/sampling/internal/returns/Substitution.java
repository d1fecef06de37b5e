package org.quadrat.sampling.internal.returns;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Text;

/**
 * Which substitutes stand in for which households. It depends on the design and on who responded, and never on the order of the returns.
 *
 * <p>Where more substitutes responded than households are missing, a group's own count first, by their {@code substitute_order}, and
 * then those of the cluster's other groups.
 *
 * @param places for each substitute that counts, the household whose place it takes
 * @param needless the substitutes that responded although no household was left for them
 */
public record Substitution(Map<String, String> places, List<String> needless) {
    /**
     * Matches substitutes to households.
     *
     * @param replaceable for each substitute, by cluster, group and order: its cluster's households, with its own group's first
     * @param isMissing whether a household neither responded nor was ineligible. An ineligible one stands for others like it in the
     *     frame, so replacing it would count too many households
     */
    public static Substitution of(
            Map<String, List<String>> replaceable, Predicate<String> responded, Predicate<String> isMissing) {
        Map<List<String>, List<String>> groups = new LinkedHashMap<>();
        replaceable.forEach((id, households) ->
                groups.computeIfAbsent(households, own -> new ArrayList<>()).add(id));
        Map<String, Integer> earliest = new HashMap<>();
        Map<String, Integer> order = new HashMap<>();
        groups.forEach((households, substitutes) -> {
            households.forEach(id -> earliest.merge(id, households.indexOf(id), Math::min));
            substitutes.forEach(id -> order.put(id, substitutes.indexOf(id)));
        });
        List<String> willing = replaceable.keySet().stream().filter(responded).toList();
        Function<String, List<String>> gaps = id -> Objects.requireNonNull(replaceable.get(id)).stream()
                .filter(isMissing)
                .toList();
        // A household stands earlier in its own group's list than in any other.
        Function<String, List<String>> ownGaps = id -> gaps.apply(id).stream()
                .filter(gap -> Objects.equals(
                        earliest.get(gap),
                        Objects.requireNonNull(replaceable.get(id)).indexOf(gap)))
                .toList();
        Map<String, String> counted = new HashMap<>();
        fill(counted, willing, ownGaps);
        fill(
                counted,
                willing.stream()
                        .sorted(Comparator.comparingInt(id -> order.getOrDefault(id, 0)))
                        .toList(),
                gaps);
        // Those who count choose their places in the design's order, which a panel's later rounds depend on.
        Map<String, String> places = new LinkedHashMap<>();
        fill(places, willing.stream().filter(counted::containsKey).toList(), gaps);
        return new Substitution(
                places, willing.stream().filter(id -> !counted.containsKey(id)).toList());
    }

    /** Gives each substitute in turn, if it has no place yet, the first of its choices that is free. */
    private static void fill(
            Map<String, String> places, List<String> substitutes, Function<String, List<String>> choices) {
        Set<String> taken = new HashSet<>(places.values());
        for (String id : substitutes) {
            Optional<String> free = choices.apply(id).stream()
                    .filter(gap -> !taken.contains(gap))
                    .findFirst();
            if (free.isPresent() && !places.containsKey(id)) {
                places.put(id, free.get());
                taken.add(free.get());
            }
        }
    }

    /** A warning of the needless substitutes, if there are any. */
    public List<Notice> notices() {
        return needless.isEmpty()
                ? List.of()
                : List.of(Notice.warning(
                        "Left out, since every eligible household of their clusters responded or has an earlier substitute: "
                                + Text.list(needless) + ". An ineligible household is never replaced."));
    }
}
