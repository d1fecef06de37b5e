package org.quadrat.io.report;

import java.util.HexFormat;

/** Colours as 0xRRGGBB, chosen to stay distinct under colour blindness. */
final class Palette {
    static final int INK = 0x22303c;
    static final int FAINT = 0xe3e7ea;
    static final int MUTED = 0xb4bdc4;

    /** Okabe and Ito's. */
    private static final int[] SERIES = {0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x555555, 0x8c6d31
    };

    /** Five stops of viridis, from light to dark. */
    private static final int[] RAMP = {0xf2dc23, 0x5ec962, 0x21918c, 0x3b528b, 0x440154};

    private Palette() {}

    static int series(int index) {
        return SERIES[index % SERIES.length];
    }

    /** The colour of one of {@code count} ordered classes. */
    static int ramp(int index, int count) {
        double position = count == 1 ? 2 : (RAMP.length - 1.0) * index / (count - 1);
        int stop = Math.min(RAMP.length - 2, (int) position);
        int colour = 0;
        for (int shift = 0; shift <= 16; shift += 8) {
            int from = (RAMP[stop] >> shift) & 0xff;
            int to = (RAMP[stop + 1] >> shift) & 0xff;
            colour |= (int) Math.round(from + (position - stop) * (to - from)) << shift;
        }
        return colour;
    }

    static String css(int colour) {
        return "#" + HexFormat.of().toHexDigits(colour).substring(2);
    }
}
