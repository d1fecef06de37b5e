/**
 * Quadrat's work on Apache Spark. This module holds no statistics: it carries the embedded engine's own pieces of work
 * to the executors, so one seed gives the same numbers in both, to rounding.
 *
 * <pre>{@code
 * PovertyMap map = mapper.map(survey, SparkCensus.of(dataset, "district"), random);
 * StudyResult result = study.run(scenarios, random, SparkScheduler.on(session));
 * }</pre>
 */
@NullMarked
package org.quadrat.spark;

import org.jspecify.annotations.NullMarked;
