package org.quadrat.kriging.variogram;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.formula.Formula;
import org.quadrat.kriging.Observations;

/**
 * A fitted variogram with what it was fitted to: the contents of {@code variogram.json}.
 *
 * @param source the file or other source that messages name
 * @param geographic whether the coordinates were degrees, so that the model's distances are metres
 * @param coefficients those of the trend, by the name of their term
 */
public record SavedVariogram(
        String source, VariogramModel model, Formula formula, boolean geographic, Map<String, Double> coefficients) {
    public SavedVariogram {
        coefficients = Collections.unmodifiableMap(new LinkedHashMap<>(coefficients));
    }

    /**
     * Checks that the model can serve these observations, and returns any doubts about it.
     *
     * @throws InputException if it is the variogram of another response
     */
    public List<Notice> check(Observations observations) {
        if (!formula.response().equalsIgnoreCase(observations.formula().response())) {
            throw new InputException(
                    source + " is the variogram of " + formula.response() + ", not of "
                            + observations.formula().response() + ". If it does apply, give it as '" + model + "'.",
                    "variogram");
        }
        List<Notice> notices = new ArrayList<>();
        if (!formula.toString().equalsIgnoreCase(observations.formula().toString())) {
            notices.add(Notice.warning(
                    source + " was fitted with another trend, " + formula + ". Its variances may not suit this one."));
        }
        if (geographic != observations.locations().isGeographic()) {
            notices.add(Notice.warning(source + " was fitted to " + (geographic ? "geographic" : "planar")
                    + " coordinates, and these are " + (geographic ? "planar" : "geographic")
                    + ". That is right only if the planar ones are in metres."));
        }
        return notices;
    }
}
