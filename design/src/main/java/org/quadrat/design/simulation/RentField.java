package org.quadrat.design.simulation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.Vectors;
import org.quadrat.kriging.variogram.SavedVariogram;
import org.quadrat.kriging.variogram.VariogramModel;

/** The whole model of a synthetic frame: the variogram of its field, and how rent and income follow from that field. */
public record RentField(VariogramModel field, RentModel rents, List<Notice> notices) {
    /** That of the published study. */
    public static final RentField PUBLISHED = new RentField(RentModel.PUBLISHED_FIELD, RentModel.PUBLISHED, List.of());

    public RentField {
        if (!field.family().hasSill()) {
            throw new InputException(
                    "A power variogram has no variance, so its field cannot be simulated. Use a family with a sill.",
                    "variogram");
        }
        notices = List.copyOf(notices);
    }

    /** The published rents on another field. */
    public static RentField of(VariogramModel field) {
        return new RentField(field, RentModel.PUBLISHED, List.of());
    }

    /** A fitted field. Its coefficients are used too, if its trend is an intercept and at most the log of one column. */
    public static RentField of(SavedVariogram fitted) {
        List<Notice> notices = new ArrayList<>();
        if (!fitted.formula().response().startsWith("log(")) {
            notices.add(Notice.warning(
                    fitted.source() + " is not the variogram of a log, but it is used as that of log rent."));
        }
        RentModel rents = RentModel.PUBLISHED;
        if (String.join(";", fitted.coefficients().keySet()).matches("\\(Intercept\\)(;log\\([^;:]*\\))?")) {
            double[] values = Arrays.copyOf(Vectors.of(fitted.coefficients().values()), 2);
            rents = new RentModel(
                    values[0], values[1], rents.medianArea(), rents.logAreaSd(), rents.incomeCorrelation());
        } else {
            notices.add(Notice.warning("The trend in " + fitted.source()
                    + " does not have the form A + B log area, so only its field is used."));
        }
        return new RentField(fitted.model(), rents, notices);
    }

    public RentField with(RentModel other) {
        return new RentField(field, other, notices);
    }
}
