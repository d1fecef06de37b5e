package org.quadrat.design.evaluation;

import java.util.List;
import java.util.Optional;
import org.quadrat.core.Notice;
import org.quadrat.core.internal.columns.PrintedTable;
import org.quadrat.core.table.Table;
import org.quadrat.core.table.Tabular;
import org.quadrat.kriging.mapping.SpatialModel;
import org.quadrat.kriging.prediction.Predictions;
import org.quadrat.sampling.fieldwork.SamplingFrame;

/**
 * An evaluation, with what it was made from.
 *
 * @param truth the frame's column of true values
 * @param model the spatial model, if the map was made from earlier observations
 * @param map the predictions that the designs saw, if any needed them
 */
public record ComparedDesigns(
        SamplingFrame frame,
        String truth,
        int n,
        int replicates,
        DesignKind baseline,
        List<PreparedDesign> designs,
        Optional<SpatialModel> model,
        Optional<Predictions> map,
        Evaluation evaluation,
        List<Notice> notices)
        implements Tabular {
    public ComparedDesigns {
        designs = List.copyOf(designs);
        notices = List.copyOf(notices);
    }

    @Override
    public Table toTable() {
        return evaluation.toTable();
    }

    @Override
    public String toString() {
        return PrintedTable.of(this);
    }
}
