package org.quadrat.sampling.fieldwork;

/** What the field found at a sampled unit. */
public enum FieldStatus {
    /** It belongs to the population, and answered, though perhaps not every question. */
    RESPONDENT,
    /** It belongs to the population, but refused or was not reached. */
    NONRESPONDENT,
    /** It lies outside the population, as a demolished dwelling does. Nobody stands in for it. */
    INELIGIBLE,
    /** Nobody could tell whether it belongs to the population. */
    UNKNOWN
}
