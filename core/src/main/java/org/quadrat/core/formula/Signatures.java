package org.quadrat.core.formula;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The functions that expressions may call, with their arguments under R's names. None can reach outside its table. */
final class Signatures {
    /** Takes any number of arguments without a name. */
    private static final String ANY = "...";

    /** An argument that may be left out ends in a question mark. */
    private static final Map<String, List<String>> ARGUMENTS = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

    static {
        for (String name : "abs as.factor as.numeric ceiling exp floor I is.na log10 log1p log2 offset scale sqrt"
                .split(" ", -1)) {
            ARGUMENTS.put(name, List.of("x"));
        }
        ARGUMENTS.put("c", List.of(ANY));
        ARGUMENTS.put("cut", List.of("x", "breaks", "labels?", "include.lowest?", "right?"));
        ARGUMENTS.put("factor", List.of("x", "levels?", "labels?"));
        ARGUMENTS.put("ifelse", List.of("test", "yes", "no"));
        ARGUMENTS.put("log", List.of("x", "base?"));
        ARGUMENTS.put("pmax", List.of(ANY, "na.rm?"));
        ARGUMENTS.put("pmin", List.of(ANY, "na.rm?"));
        ARGUMENTS.put("relevel", List.of("x", "ref"));
        ARGUMENTS.put("round", List.of("x", "digits?"));
        ARGUMENTS.put("seq", List.of("from", "to", "by?"));
        ARGUMENTS.put("substr", List.of("x", "start", "stop"));
    }

    private Signatures() {}

    static List<String> names() {
        return List.copyOf(ARGUMENTS.keySet());
    }

    private static List<String> declared(Expression.Call call) {
        return ARGUMENTS.getOrDefault(call.function(), List.of("x"));
    }

    private static List<String> parameters(Expression.Call call) {
        return declared(call).stream().map(name -> name.replace("?", "")).toList();
    }

    /** The arguments that were given without a name. */
    static List<Expression> unnamed(Expression.Call call) {
        return IntStream.range(0, call.parts().size())
                .filter(k -> call.names().get(k).isEmpty())
                .mapToObj(call.parts()::get)
                .toList();
    }

    /** One argument. As in R, names are matched first, and the other arguments then fill what is left, in order. */
    static Optional<Expression> argument(Expression.Call call, String name) {
        if (call.names().contains(name)) {
            return Optional.of(call.parts().get(call.names().indexOf(name)));
        }
        List<String> free = parameters(call).stream()
                .filter(each -> !call.names().contains(each))
                .toList();
        return free.contains(ANY) || !free.contains(name)
                ? Optional.empty()
                : unnamed(call).stream().skip(free.indexOf(name)).findFirst();
    }

    /** What is wrong with a call's arguments, if anything. */
    static Optional<String> fault(Expression.Call call) {
        List<String> known = parameters(call);
        List<String> named =
                call.names().stream().filter(name -> !name.isEmpty()).toList();
        boolean fits = known.containsAll(named)
                && Set.copyOf(named).size() == named.size()
                && (known.contains(ANY)
                        ? !unnamed(call).isEmpty() && !named.contains(ANY)
                        : call.parts().size() <= known.size())
                && declared(call).stream()
                        .allMatch(name -> name.equals(ANY)
                                || name.endsWith("?")
                                || argument(call, name).isPresent());
        return fits
                ? Optional.empty()
                : Optional.of("The arguments do not fit " + call.function() + "("
                        + declared(call).stream()
                                .map(name -> name.endsWith("?") ? "[" + name.replace("?", "]") : name)
                                .collect(Collectors.joining(", "))
                        + ").");
    }
}
