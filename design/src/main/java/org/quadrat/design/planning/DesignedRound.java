package org.quadrat.design.planning;

import java.util.List;
import org.quadrat.core.Notice;
import org.quadrat.design.stratification.ErrorCovariance;
import org.quadrat.kriging.mapping.SpatialModel;
import org.quadrat.sampling.fieldwork.DrawnSample;
import org.quadrat.sampling.selection.SelectionMethod;

/** A designed and drawn sample, with each step that led to it. */
public record DesignedRound(
        SpatialModel model,
        CorrectedMap map,
        Plan plan,
        DrawnSample sample,
        SelectionMethod selection,
        ErrorCovariance.Kind covariance,
        boolean hasDomains,
        List<Notice> notices) {
    public DesignedRound {
        notices = List.copyOf(notices);
    }
}
