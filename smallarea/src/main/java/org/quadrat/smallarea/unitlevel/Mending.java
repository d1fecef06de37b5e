package org.quadrat.smallarea.unitlevel;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.smallarea.Check;
import org.quadrat.smallarea.internal.means.CovariateChecks;

/** Tries other models in place of one that failed its checks, and says what was changed. */
final class Mending {
    /** The subject of the check that records a change of model. */
    private static final String SUBJECT = "Change of model";

    /** The checks that another scale or unequal variances could satisfy. Faults in the covariates are the files', and no model mends them. */
    private static final Pattern OF_FIT = Pattern.compile("(Overall|Stated error|Fit of|Shape of) .*");

    /** Another model, with what it changes in words. */
    record Remedy(String changes, Supplier<PovertyMap> map) {}

    private Mending() {}

    private static Stream<Check> failures(PovertyMap map) {
        return map.fit().checks().stream().filter(Check::failed);
    }

    static boolean misfits(PovertyMap map) {
        return failures(map).anyMatch(check -> OF_FIT.matcher(check.subject()).matches());
    }

    /** The columns whose categories differ in a way that the model ignores. */
    static List<String> ignoredColumns(PovertyMap map) {
        return failures(map)
                .map(Check::subject)
                .filter(subject -> subject.startsWith(MapChecks.BREAKDOWN))
                .map(subject -> subject.substring(MapChecks.BREAKDOWN.length()))
                .toList();
    }

    private static long withdrawals(PovertyMap map) {
        return failures(map)
                .filter(check -> check.outcome() == Check.Outcome.WITHDRAWN)
                .count();
    }

    /** The first remedy that passes. Failing that, it is the best of those that withdraw fewer marks, or else the model as it was given. */
    static PovertyMap of(PovertyMap asGiven, List<Remedy> remedies) {
        if (remedies.isEmpty()
                || failures(asGiven).anyMatch(check -> check.subject().equals(CovariateChecks.SUBJECT))) {
            return asGiven;
        }
        PovertyMap best = asGiven;
        String chosen = "";
        List<String> fitted = new ArrayList<>();
        for (Remedy remedy : remedies) {
            Optional<PovertyMap> tried = attempt(remedy);
            tried.ifPresent(any -> fitted.add(remedy.changes));
            boolean passes = tried.filter(map -> !misfits(map)
                            && ignoredColumns(map).size()
                                    < Math.max(1, ignoredColumns(asGiven).size()))
                    .isPresent();
            if (tried.isPresent()
                    && (passes
                            || (withdrawals(tried.get()) < withdrawals(asGiven)
                                    && severity(tried.get()) < severity(best)))) {
                best = tried.get();
                chosen = remedy.changes;
            }
            if (passes) {
                break;
            }
        }
        String failed = "The model as it was given failed "
                + Text.list(failures(asGiven).map(Check::subject).toList()) + ". ";
        if (fitted.isEmpty()) {
            return asGiven;
        }
        if (chosen.isEmpty()) {
            return new PovertyMap(
                    best.areas(),
                    best.breakdowns(),
                    best.fit()
                            .withNotices(
                                    List.of(Notice.approximation(failed + "It was kept, since it passed no better with "
                                            + String.join(", or with ", fitted) + "."))));
        }
        Check change = new Check(
                SUBJECT,
                Check.Outcome.CAUTION,
                failed + "These figures use " + chosen
                        + " instead, and their MSE takes that choice as known. The model can be kept as given"
                        + Settings.see("no-mending") + ".");
        return new PovertyMap(best.areas(), best.breakdowns(), best.fit().withFirstCheck(change));
    }

    private static long severity(PovertyMap map) {
        return 100 * withdrawals(map) + failures(map).count();
    }

    /** A remedy may not suit the data, as a new term may be aliased. */
    private static Optional<PovertyMap> attempt(Remedy remedy) {
        try {
            return Optional.of(remedy.map.get()).filter(map -> map.fit().converged());
        } catch (InputException unsuited) {
            return Optional.empty();
        }
    }
}
