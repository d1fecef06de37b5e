package org.quadrat.kriging.variogram;

import java.util.List;

/** The best model of one family, with the criterion that it minimised, and any edges of the search that it met. */
record FamilyFit(VariogramModel model, double criterion, int parameterCount, boolean converged, List<String> edges) {}
