/**
 * The simulation study of Kalhori Nadrabadi, Aliakbari Saba and Abbasi (2022), and variations on it: designs compared
 * over many synthetic frames, by grid size and strength of spatial correlation.
 */
@NullMarked
package org.quadrat.design.study;

import org.jspecify.annotations.NullMarked;
