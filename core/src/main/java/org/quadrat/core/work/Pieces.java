package org.quadrat.core.work;

import java.io.Serializable;

/**
 * Work that can be done anywhere: each piece is a pure function of this object and its index. It is serializable so
 * that a cluster can do the pieces; the serial form is not for storing.
 */
public interface Pieces extends Serializable {
    int count();

    /** Safe to call from several threads, in any order, and more than once. */
    double[] compute(int index);
}
