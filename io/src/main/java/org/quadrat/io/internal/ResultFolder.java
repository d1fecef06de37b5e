package org.quadrat.io.internal;

import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.stream.Stream;
import org.quadrat.core.InputException;

/**
 * A folder of results that appears whole or not at all. Files are written to a hidden folder beside it, which then
 * takes its name. Closing without publishing removes every trace, and so does an interrupt.
 */
public final class ResultFolder implements AutoCloseable {
    private final Path target;
    private final Path staging;
    private final List<Path> createdParents = new ArrayList<>();
    private final Thread onInterrupt = new Thread(this::discard);
    private boolean finished;

    /** Prepares to write the given folder. */
    public ResultFolder(Path folder) throws IOException {
        target = Files.exists(folder)
                ? folder.toRealPath()
                : folder.toAbsolutePath().normalize();
        Path parent = Objects.requireNonNull(target.getParent(), "The root folder cannot hold results");
        for (Path missing = parent; missing != null && !Files.exists(missing); missing = missing.getParent()) {
            createdParents.add(missing);
        }
        staging = parent.resolve(".quadrat-" + UUID.randomUUID());
        Runtime.getRuntime().addShutdownHook(onInterrupt);
        try {
            Files.createDirectories(parent);
            Files.createDirectory(staging);
        } catch (IOException failure) {
            close();
            throw new InputException(
                    "Cannot create the results folder " + folder + ": " + parent
                            + " is not a folder that can be written. Choose another.",
                    "out");
        }
    }

    /** Where to write a result file for now. */
    public Path file(String name) {
        return staging.resolve(name);
    }

    /** A path from the published folder to another, which still holds when a project is moved as a whole. */
    public String wayTo(Path other) throws IOException {
        Path from = Objects.requireNonNull(target.getParent()).toRealPath().resolve(target.getFileName());
        return InputFiles.wayBetween(from, other.toRealPath()).toString().replace(File.separatorChar, '/');
    }

    /** The names of the files written so far. */
    public List<String> names() throws IOException {
        return namesIn(staging);
    }

    public static List<String> namesIn(Path folder) throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.map(file -> String.valueOf(file.getFileName()))
                    .sorted()
                    .toList();
        }
    }

    /**
     * Gives the files their folder. Earlier contents are replaced only if {@code replace} is set, and are deleted only
     * once the new ones are safely on disk and in place.
     */
    public synchronized void publish(boolean replace) throws IOException {
        if (finished) {
            throw new IOException("The results were discarded before they could be published");
        }
        for (String name : names()) {
            try (FileChannel channel = FileChannel.open(file(name), StandardOpenOption.WRITE)) {
                channel.force(true);
            }
        }
        Path earlier = staging.resolveSibling(staging.getFileName() + "-earlier");
        boolean exists = Files.exists(target);
        if (exists && !replace && !namesIn(target).isEmpty()) {
            throw new InputException(
                    target + " was filled by something else during this run. Choose another folder.", "out");
        }
        if (exists) {
            Files.move(target, earlier, StandardCopyOption.ATOMIC_MOVE);
        }
        try {
            Files.move(staging, target, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException failure) {
            if (exists) {
                Files.move(earlier, target, StandardCopyOption.ATOMIC_MOVE);
            }
            throw failure;
        }
        finished = true;
        deleteTree(earlier);
    }

    private synchronized void discard() {
        if (!finished) {
            finished = true;
            deleteTree(staging);
            // Each is deleted only if it is still empty.
            createdParents.forEach(parent -> parent.toFile().delete());
        }
    }

    private static void deleteTree(Path path) {
        var children = Files.isSymbolicLink(path) ? null : path.toFile().listFiles();
        for (int k = 0; children != null && k < children.length; k++) {
            deleteTree(children[k].toPath());
        }
        path.toFile().delete();
    }

    @Override
    public void close() {
        discard();
        try {
            Runtime.getRuntime().removeShutdownHook(onInterrupt);
        } catch (IllegalStateException shuttingDown) {
            // The hook is running or has run, and finds nothing left to do.
        }
    }
}
