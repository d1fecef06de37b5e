package org.quadrat.io.report;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.stream.Collectors;

/**
 * A map's units in six bytes each, from which the page draws them again at every scale. Five bytes hold x and y, as 20-bit shares
 * of the map's width, and the last the number of a colour.
 */
final class Dots {
    /** With more, a report of several maps would be too large to mail. */
    static final int MOST = 80_000;

    private static final int STEPS = 1 << 20;

    private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    private final List<Integer> colours = new ArrayList<>();
    private final double radius;
    private final boolean replacesPicture;

    /** Dots that do not replace the picture are drawn over it. */
    Dots(double radius, boolean replacesPicture) {
        this.radius = radius;
        this.replacesPicture = replacesPicture;
    }

    void add(double x, double y, int colour) {
        long place = steps(x) * STEPS + steps(y);
        for (int shift = 32; shift >= 0; shift -= 8) {
            bytes.write((int) (place >> shift));
        }
        if (!colours.contains(colour)) {
            colours.add(colour);
        }
        bytes.write(colours.indexOf(colour));
    }

    private static long steps(double pixels) {
        return Math.max(0, Math.min(STEPS - 1, Math.round(pixels / Viewport.WIDTH * STEPS)));
    }

    String markup() {
        return "<desc class=\"dots\" data-radius=\"" + Svg.number(radius) + "\" data-colours=\""
                + colours.stream().map(Palette::css).collect(Collectors.joining(" ")) + "\""
                + (replacesPicture ? " data-replaces=\"picture\"" : "")
                + " data-bytes=\"data:;base64," + Base64.getEncoder().encodeToString(bytes.toByteArray())
                + "\"></desc>";
    }
}
