package org.quadrat.io.internal.stata;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Stata's rules for a variable's name: up to 32 letters, digits and underscores, no digit first, no reserved word. */
final class StataNames {
    private static final int LONGEST = 32;
    private static final Pattern NOT_ALLOWED = Pattern.compile(
            "\\d.*|_(all|b|coef|cons|n|N|pi|pred|rc|se|skip|r_\\w+)|byte|double|float|if|in|int|long|str(\\d+|L)|using|with|alias");

    private StataNames() {}

    /** Names that are allowed stay, and the others become the nearest that are free. */
    static List<String> allowed(List<String> names) {
        Set<String> taken =
                names.stream().filter(name -> name.equals(nearest(name, ""))).collect(Collectors.toSet());
        List<String> result = new ArrayList<>();
        for (String name : names) {
            String free = nearest(name, "");
            for (int k = 2; !free.equals(name) && !taken.add(free); k++) {
                free = nearest(name, "_" + k);
            }
            result.add(free);
        }
        return result;
    }

    private static String nearest(String name, String suffix) {
        String plain = name.replaceAll("[^\\p{L}0-9_]|[^\\x{0}-\\x{ffff}]", "_");
        String whole = NOT_ALLOWED.matcher(plain).matches() ? "v_" + plain : plain;
        return whole.substring(0, Math.min(whole.length(), LONGEST - suffix.length())) + suffix;
    }
}
