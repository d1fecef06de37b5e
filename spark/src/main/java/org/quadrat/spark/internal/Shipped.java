package org.quadrat.spark.internal;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.NotSerializableException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import org.apache.commons.lang3.SerializationException;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;
import org.quadrat.core.InputException;

/** A value that is sent to each executor once, by Java's serialization whichever serializer the session has. */
public final class Shipped<T extends Serializable> implements Serializable {
    private static final long serialVersionUID = 1L;

    private final Broadcast<Parcel> parcel;

    private Shipped(Broadcast<Parcel> parcel) {
        this.parcel = parcel;
    }

    public static <T extends Serializable> Shipped<T> of(JavaSparkContext context, T value) {
        try {
            return new Shipped<>(context.broadcast(new Parcel(bytes(value))));
        } catch (SerializationException failure) {
            if (failure.getCause() instanceof NotSerializableException culprit) {
                throw new InputException(
                        "The work cannot be sent to the cluster, because " + culprit.getMessage()
                                + " is not serializable. Make your scheme or designer Serializable, along with all that it refers to.");
            }
            throw failure;
        }
    }

    @SuppressWarnings("unchecked")
    public T get() {
        return (T) parcel.value().open();
    }

    static byte[] bytes(Serializable value) {
        return SerializationUtils.serialize(value);
    }

    static Object value(byte[] bytes) {
        // Spark's helper would look for the classes on Spark's own class path, where the application's jar is not.
        try (ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(bytes))) {
            return in.readObject();
        } catch (IOException | ClassNotFoundException broken) {
            throw new IllegalStateException("An executor could not read what it was sent", broken);
        }
    }

    private static final class Parcel implements Serializable {
        private static final long serialVersionUID = 1L;

        private final byte[] bytes;
        private transient @Nullable Object opened;

        Parcel(byte[] bytes) {
            this.bytes = bytes;
        }

        synchronized Object open() {
            if (opened == null) {
                opened = value(bytes);
            }
            return opened;
        }
    }
}
