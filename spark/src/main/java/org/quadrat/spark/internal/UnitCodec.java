package org.quadrat.spark.internal;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.quadrat.core.internal.Vectors;
import org.quadrat.smallarea.internal.census.CensusUnit;

/** A census unit as a row that Spark can sort and shuffle without making objects of it. */
final class UnitCodec {
    static final String CELL = "cell";
    static final String KEY = "key";
    static final StructType SCHEMA = StructType.fromDDL(CELL + " long, " + KEY + " long, unit binary");

    private UnitCodec() {}

    static Row row(CensusUnit unit) {
        List<String> texts =
                Stream.concat(unit.cell().stream(), Stream.of(unit.cluster())).toList();
        int labels = texts.stream()
                .mapToInt(label -> Integer.BYTES + Character.BYTES * label.length())
                .sum();
        ByteBuffer bytes = ByteBuffer.allocate(3 * Integer.BYTES + labels + Double.BYTES * (unit.x().length + 4));
        bytes.putInt(texts.size());
        for (String label : texts) {
            bytes.putInt(label.length());
            label.chars().forEach(letter -> bytes.putChar((char) letter));
        }
        bytes.putInt(unit.x().length);
        Arrays.stream(unit.x()).forEach(bytes::putDouble);
        bytes.putDouble(unit.offset())
                .putDouble(unit.factor())
                .putDouble(unit.weight())
                .putInt(unit.surveyed())
                .putDouble(unit.price());
        return RowFactory.create(unit.cellKey(), unit.key(), bytes.array());
    }

    static CensusUnit unit(Row row) {
        ByteBuffer bytes = ByteBuffer.wrap((byte[]) row.get(2));
        String[] texts = new String[bytes.getInt()];
        for (int c = 0; c < texts.length; c++) {
            char[] letters = new char[bytes.getInt()];
            for (int i = 0; i < letters.length; i++) {
                letters[i] = bytes.getChar();
            }
            texts[c] = new String(letters);
        }
        double[] x = Vectors.of(bytes.getInt(), c -> bytes.getDouble());
        return new CensusUnit(
                List.of(Arrays.copyOf(texts, texts.length - 1)),
                x,
                bytes.getDouble(),
                bytes.getDouble(),
                bytes.getDouble(),
                bytes.getInt(),
                texts[texts.length - 1],
                bytes.getDouble());
    }
}
