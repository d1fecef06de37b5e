package org.quadrat.design.mapping;

import java.util.List;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Internal;
import org.quadrat.core.internal.Text;

/**
 * The maps of an earlier design, for another size or other domains.
 *
 * @param source where they are, for messages
 */
@Internal
public record EarlierMaps(String source, List<StoredMap> maps) {
    /** The map that was made from just these data and settings. Anything else is refused. */
    StoredMap madeAs(MapOrigin wanted) {
        StoredMap map = maps.stream()
                .filter(each -> each.summary().origin().formula().equals(wanted.formula()))
                .findFirst()
                .orElseThrow(() -> refusal(source + " has no map for " + Text.quote(wanted.formula()) + ", only for "
                        + Text.list(maps.stream()
                                .map(each -> each.summary().origin().formula())
                                .toList())));
        map.summary().origin().differenceFrom(wanted).ifPresent(difference -> {
            throw refusal("The maps in " + source + " were made with " + difference);
        });
        return map;
    }

    private static InputException refusal(String fault) {
        return new InputException(
                fault + ". Use what that design used, or leave its maps out to make new ones.", "maps");
    }
}
