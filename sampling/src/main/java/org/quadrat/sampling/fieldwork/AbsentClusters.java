package org.quadrat.sampling.fieldwork;

import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Spelling;
import org.quadrat.core.internal.Text;

/**
 * Why some chosen clusters have no row in a listing. The file cannot tell the two reasons apart, and they need opposite
 * treatment, so an absent cluster that is named in neither list is refused.
 *
 * @param empty the labels of clusters that have no household. They count as zeros, and no weight changes
 * @param unlisted the labels of clusters that the field could not list. The others of their stratum stand for them
 */
public record AbsentClusters(List<String> empty, List<String> unlisted) {
    public static final AbsentClusters NONE = new AbsentClusters(List.of(), List.of());

    /** As the only label of one list, this stands for all the absent clusters that the other does not name. */
    public static final String REST = "rest";

    public AbsentClusters {
        empty = empty.stream().map(String::strip).toList();
        unlisted = unlisted.stream().map(String::strip).toList();
        List<String> both = empty.stream().filter(unlisted::contains).toList();
        if (!both.isEmpty()) {
            throw new InputException("A cluster cannot be both empty and unlisted, as " + Text.list(both)
                    + " is said to be. Name it once.");
        }
    }

    /**
     * The labels of the unlisted clusters. It refuses unless the clusters that are named are the ones that are absent.
     *
     * @param absent the labels of the chosen clusters that have no row
     * @param wereEmpty those of them that were empty in the last round, which need not be named again
     */
    Set<String> unlistedAmong(
            List<String> absent, Set<String> wereEmpty, String source, Collection<String> labelsThere) {
        BinaryOperator<List<String>> spelt = (own, other) -> own.equals(List.of(REST)) && !absent.contains(REST)
                ? absent.stream().filter(label -> !other.contains(label)).toList()
                : own;
        AbsentClusters named = new AbsentClusters(spelt.apply(empty, unlisted), spelt.apply(unlisted, empty));
        named.requireToExplain(absent, wereEmpty, source, labelsThere);
        return Set.copyOf(named.unlisted);
    }

    private void requireToExplain(
            List<String> absent, Set<String> wereEmpty, String source, Collection<String> labelsThere) {
        List<String> needless = Stream.concat(empty.stream(), unlisted.stream())
                .filter(label -> !absent.contains(label))
                .toList();
        if (!needless.isEmpty()) {
            throw new InputException("Named as empty or unlisted, but either not chosen or with households in " + source
                    + ": " + Text.list(needless) + "." + Spelling.suggestion(needless.get(0), absent)
                    + " Name only chosen clusters that have no row there.");
        }
        List<String> unexplained = absent.stream()
                .filter(label -> !empty.contains(label) && !unlisted.contains(label) && !wereEmpty.contains(label))
                .toList();
        if (!unexplained.isEmpty()) {
            throw new InputException(
                    source + " has no household in " + Text.count(unexplained.size(), "chosen cluster")
                            + ": " + Text.list(unexplained) + "." + Spelling.lookalike(unexplained.get(0), labelsThere)
                            + " Add their rows, under the labels of the design. If nobody lives in one, name it as empty"
                            + Settings.see("empty-clusters")
                            + ", and it counts as a zero. If the field could not list it, name it as unlisted"
                            + Settings.see("unlisted-clusters")
                            + ", and the other clusters of its stratum stand for it. The label 'rest' stands for all that are not named.");
        }
    }
}
