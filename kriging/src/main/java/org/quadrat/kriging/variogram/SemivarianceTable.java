package org.quadrat.kriging.variogram;

/**
 * A model's semivariance as a function of the squared distance, by cubic pieces that are good to about 1e-9 of it. The leading
 * bits of the squared distance name its piece, so a value needs no root, logarithm or exponential.
 */
final class SemivarianceTable {

    /** Each doubling of the squared distance has 2⁶ pieces, and the other 46 bits give the position within one. */
    private static final int SHIFT = 46;

    private static final int PIECES = 48 << (52 - SHIFT);
    private static final double TO_POSITION = 3.0 / (1L << SHIFT);

    private final VariogramModel model;
    private final long firstPiece;

    /** Each piece's value and scaled differences at four evenly spaced nodes, as in Newton's formula. */
    private final double[] differences = new double[4 * PIECES];

    /** Distances beyond the extent, or tiny beside it, are computed directly. */
    SemivarianceTable(VariogramModel model, double extent) {
        this.model = model;
        firstPiece = Math.max(0, (Double.doubleToRawLongBits(extent * extent) >>> SHIFT) + 1 - PIECES);
        for (int piece = 0; piece < PIECES; piece++) {
            double low = Double.longBitsToDouble((firstPiece + piece) << SHIFT);
            double step = (Double.longBitsToDouble((firstPiece + piece + 1) << SHIFT) - low) / 3;
            double a = exact(low);
            double b = exact(low + step);
            double c = exact(low + 2 * step);
            double d = exact(low + 3 * step);
            differences[4 * piece] = a;
            differences[4 * piece + 1] = b - a;
            differences[4 * piece + 2] = (c - 2 * b + a) / 2;
            differences[4 * piece + 3] = (d - 3 * c + 3 * b - a) / 6;
        }
    }

    private double exact(double squaredDistance) {
        return model.spatialSemivariance(Math.sqrt(squaredDistance));
    }

    double at(double squaredDistance) {
        long bits = Double.doubleToRawLongBits(squaredDistance);
        long piece = (bits >>> SHIFT) - firstPiece;
        if (piece < 0 || piece >= PIECES) {
            return exact(squaredDistance);
        }
        int at = 4 * (int) piece;
        double t = (bits & ((1L << SHIFT) - 1)) * TO_POSITION;
        return differences[at]
                + t * (differences[at + 1] + (t - 1) * (differences[at + 2] + (t - 2) * differences[at + 3]));
    }
}
