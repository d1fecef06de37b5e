package org.quadrat.results.internal.replay;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.util.ArrayList;
import java.util.List;
import org.quadrat.core.internal.Release;
import org.quadrat.results.stored.RunRecord;

/** The options that give a recorded run the defaults of the release that made it. */
final class ReleasedDefaults {
    private static final List<String> CHECKED_MODELS = List.of(
            "smallarea fay-herriot",
            "smallarea kernel",
            "smallarea nested-error",
            "smallarea poverty",
            "smallarea bayes");

    private ReleasedDefaults() {}

    static List<String> of(RunRecord record) {
        List<String> given = record.repeatableArguments();
        List<String> options = new ArrayList<>();
        if (Release.of(record.version()) != Release.CURRENT) {
            options.addAll(List.of("--as-release", record.version()));
        }
        if (Release.of(record.version()) != Release.CURRENT
                && record.command().matches("smallarea (poverty|validate)")
                && given.stream().anyMatch(word -> word.startsWith("--poverty-line"))) {
            options.add("--no-mending");
        }
        if (record.version().equals("0.1.0") && CHECKED_MODELS.contains(record.command())) {
            options.add("--no-checks");
            if (record.command().equals("smallarea poverty")
                    && given.stream().anyMatch(word -> word.matches("--level(=.*)?"))) {
                options.add("--no-level-effects");
            }
        }
        if (record.version().equals("0.1.0")
                && List.of("variogram", "krige", "design", "evaluate").contains(record.command())) {
            options.add("--thorough");
        }
        JsonObject figures = JsonParser.parseString(record.figures()).getAsJsonObject();
        if (Release.of(record.version()) != Release.CURRENT
                && record.command().equals("evaluate")
                && !given.contains("--designs")
                && figures.get("relative_efficiency") instanceof JsonObject designs) {
            options.addAll(List.of("--designs", String.join(",", designs.keySet())));
        }
        if (!record.version().equals("0.1.0") || !List.of("design", "evaluate").contains(record.command())) {
            return options;
        }
        if (given.contains("--prior")) {
            options.addAll(List.of("--trend", "linear"));
        }
        if (given.contains("--cv") || given.contains("--margin")) {
            options.addAll(List.of("--allowance", "0"));
        }
        return options;
    }
}
