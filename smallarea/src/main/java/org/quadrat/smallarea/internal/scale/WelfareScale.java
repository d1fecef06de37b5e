package org.quadrat.smallarea.internal.scale;

import java.io.Serializable;

/** An increasing transformation under which welfare is modelled as normal, and the poverty indicators under it. */
public interface WelfareScale extends Serializable {
    /**
     * The number of indicators that are means over units. In order, they are the poverty rate, gap and severity, and
     * mean welfare.
     */
    int ADDITIVE = 4;

    /** The position of mean welfare among them. */
    int MEAN = 3;

    /** Returns the value by which a surveyed unit with welfare y enters the model. */
    double forward(double y);

    /** Returns the value on the model's scale below which welfare is less than y. */
    default double threshold(double y) {
        return forward(y);
    }

    /** Returns the welfare that belongs to a value on the model's scale. */
    double back(double t);

    /** Returns the expectations of the indicators at a poverty line. */
    Expectations at(double line);

    /** The expected indicators of a unit whose transformed welfare is normal. */
    interface Expectations extends Serializable {
        /**
         * Adds them, times the weight, to the four sums that start at index {@code at}.
         *
         * @param price the factor that turns the modelled welfare into the unit's own money, for the mean
         */
        void add(double mean, double sd, double weight, double price, double[] sums, int at);
    }

    /** Adds the indicators of a unit whose welfare y is known, as {@link Expectations#add} adds expected ones. */
    static void addKnown(double y, double line, double weight, double price, double[] sums, int at) {
        if (y < line) {
            double gap = (line - y) / line;
            sums[at] += weight;
            sums[at + 1] += weight * gap;
            sums[at + 2] += weight * gap * gap;
        }
        sums[at + MEAN] += weight * price * y;
    }
}
