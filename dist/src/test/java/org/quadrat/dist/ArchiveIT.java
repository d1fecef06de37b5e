package org.quadrat.dist;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.quadrat.io.Tables;

@DisabledOnOs(OS.WINDOWS)
@Tag("archive")
class ArchiveIT {
    @TempDir
    Path folder;

    @Test
    void theMainJobRunsOnItsExampleAndWritesNothingIntoTheInstallation() throws IOException {
        String listing = "cd \"$QUADRAT_HOME\" && find . | sort";
        String before = Installation.succeed(folder, listing);
        assertThat(
                        Installation.succeed(
                                folder,
                                "lucas=$QUADRAT_HOME/examples/lucas; quadrat design \"$lucas/frame.csv\" --prior \"$lucas/prior.csv\" --formula 'log(price) ~ log(area)' --n 480 --strata 8 --format parquet,gpkg --out 'my results'"))
                .contains("A sample of 480 from 23,357 units")
                .doesNotContain("OpenBLAS is not available");
        assertThat(Tables.read(folder.resolve("my results/sample.parquet")).rowCount())
                .isEqualTo(480);
        assertThat(Installation.succeed(folder, listing)).isEqualTo(before).doesNotContain("spark-", "junit");
    }

    @Test
    void itStartsFromAnArchiveOfClassesAndAlsoWithoutACache() throws IOException {
        // Java 17 archives no class from a path with a space, such as that of the shared installation.
        Installation.succeed(folder, "cp -R \"$QUADRAT_HOME\" plain; chmod -R u+w plain");
        String source = "QUADRAT_OPTS=-Xlog:class+load plain/bin/quadrat --version | grep 'cli.Quadrat '";
        assertThat(Installation.succeed(folder, source)).contains("shared objects file");
        assertThat(Installation.succeed(folder, "touch file; XDG_CACHE_HOME=$PWD/file quadrat --version"))
                .matches("Quadrat \\S+\n");
    }

    @Test
    void theExitStatusComesThroughAndAMissingJavaIsExplained() throws IOException {
        assertThat(Installation.shell(folder, "quadrat draw absent.csv --n 1").status())
                .isEqualTo(2);
        assertThat(Installation.shell(folder, "JAVA_HOME=/nowhere quadrat --version")
                        .output())
                .contains("needs Java 17");
    }

    @Test
    void theWindowsLauncherHasItsLineEndsAndNamesTheJar() throws IOException {
        assertThat(Files.readString(Installation.HOME.resolve("bin/quadrat.cmd")))
                .contains("\"%~dp0..\\quadrat.jar\" %*\r\n")
                .doesNotContainPattern("[^\r]\n");
    }

    @ParameterizedTest
    @CsvSource({
        "sma, smallarea",
        "smallarea pov, poverty",
        "design --alloc, --allocation-method",
        "allocate --method osp, ospats-2015"
    })
    void bashCompletesCommandsOptionsAndChoices(String typed, String completion) throws IOException {
        String script = "set +e; . \"$QUADRAT_HOME/completion/quadrat.bash\"; COMP_LINE='quadrat " + typed
                + "'; COMP_WORDS=($COMP_LINE);"
                + " COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _complete_quadrat 2>/dev/null; echo ${COMPREPLY[@]}";
        assertThat(Installation.succeed(folder, script).strip()).isEqualTo(completion);
    }
}
