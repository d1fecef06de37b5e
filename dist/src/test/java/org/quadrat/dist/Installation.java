package org.quadrat.dist;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/** The archive, unpacked once into a read-only folder with spaces in its name, and reached through a link on the PATH. */
final class Installation {
    static final Path HOME;
    private static final Path LINKS;

    record Outcome(int status, String output) {}

    static {
        try {
            Path archive = Path.of(System.getProperty("archive"));
            Path root = Files.createTempDirectory("quadrat");
            Runtime.getRuntime().addShutdownHook(new Thread(() -> remove(root)));
            HOME = root.resolve("Program Files")
                    .resolve(archive.getFileName().toString().replace(".zip", ""));
            LINKS = root.resolve("links");
            succeed(
                    root,
                    "unzip -q '" + archive + "' -d 'Program Files'; chmod -R a-w 'Program Files'; mkdir links; ln -s '"
                            + LINKS.relativize(HOME) + "/bin/quadrat' links");
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private Installation() {}

    private static void remove(Path root) {
        try {
            shell(root, "chmod -R u+w . && rm -rf \"$PWD\"");
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    /** Runs a script in bash, in the given folder. */
    static Outcome shell(Path folder, String script) throws IOException {
        ProcessBuilder builder = new ProcessBuilder("bash", "-e", "-c", script)
                .directory(folder.toFile())
                .redirectErrorStream(true);
        builder.environment().merge("PATH", LINKS.toString(), (old, first) -> first + File.pathSeparator + old);
        builder.environment().put("QUADRAT_HOME", HOME.toString());
        builder.environment()
                .put("XDG_CACHE_HOME", LINKS.resolveSibling("cache").toString());
        Process process = builder.start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        return new Outcome(process.onExit().join().exitValue(), output);
    }

    static String succeed(Path folder, String script) throws IOException {
        Outcome outcome = shell(folder, script);
        assertThat(outcome.status()).as(script + "\n" + outcome.output()).isZero();
        return outcome.output();
    }
}
