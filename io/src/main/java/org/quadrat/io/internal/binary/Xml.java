package org.quadrat.io.internal.binary;

import com.fasterxml.aalto.stax.InputFactoryImpl;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.codehaus.stax2.XMLInputFactory2;

/** Walks through an XML document's elements, by their names without prefixes. It never follows an entity or a DTD. */
public final class Xml implements Closeable {
    private final InputStream in;
    private final XMLStreamReader reader;
    private int depth;

    public Xml(InputStream in) throws IOException {
        this.in = in;
        XMLInputFactory factory = new InputFactoryImpl();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory2.P_LAZY_PARSING, false);
        try {
            reader = factory.createXMLStreamReader(in);
        } catch (XMLStreamException malformed) {
            in.close();
            throw failure(malformed);
        }
    }

    private static IOException failure(Exception cause) {
        return new IOException("its XML is malformed", cause);
    }

    /** Moves to the next element, at any depth; false at the end. */
    public boolean next() throws IOException {
        return nextWithin(0);
    }

    /** How many elements are open, the current one included. */
    public int depth() {
        return depth;
    }

    /** Moves to the next element inside the open one of this depth; false once that is closed. */
    public boolean nextWithin(int parent) throws IOException {
        try {
            while (depth >= parent && reader.hasNext()) {
                int event = reader.next();
                if (event == XMLStreamConstants.START_ELEMENT) {
                    depth++;
                    return true;
                }
                depth -= event == XMLStreamConstants.END_ELEMENT ? 1 : 0;
            }
            return false;
        } catch (XMLStreamException malformed) {
            throw failure(malformed);
        }
    }

    public String name() {
        return reader.getLocalName();
    }

    /** An attribute of the current element, or an empty text. */
    public String attribute(String name) {
        for (int k = 0; k < reader.getAttributeCount(); k++) {
            if (reader.getAttributeLocalName(k).equals(name)) {
                return reader.getAttributeValue(k);
            }
        }
        return "";
    }

    /** Reads the current element's text, which closes it. */
    public String text() throws IOException {
        try {
            depth--;
            return reader.getElementText();
        } catch (XMLStreamException malformed) {
            throw failure(malformed);
        }
    }

    /** Passes over all that the current element holds. */
    public void skip() throws IOException {
        int own = depth;
        while (nextWithin(own)) {
            // Only the element's end is wanted.
        }
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
