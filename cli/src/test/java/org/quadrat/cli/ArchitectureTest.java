package org.quadrat.cli;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.equivalentTo;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.quadrat.core.table.Table;

class ArchitectureTest {
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("org.quadrat");

    @Test
    void modulesDependOneWay() {
        var layers = layeredArchitecture().consideringOnlyDependenciesInLayers();
        for (String module : List.of("core", "kriging", "sampling", "design", "smallarea", "io", "results", "cli")) {
            layers = layers.layer(module).definedBy("org.quadrat." + module + "..");
        }
        layers.whereLayer("core")
                .mayNotAccessAnyLayer()
                .whereLayer("kriging")
                .mayOnlyAccessLayers("core")
                .whereLayer("sampling")
                .mayOnlyAccessLayers("core")
                .whereLayer("smallarea")
                .mayOnlyAccessLayers("core", "sampling")
                .whereLayer("io")
                .mayOnlyAccessLayers("core")
                .whereLayer("cli")
                .mayNotBeAccessedByAnyLayer()
                .whereLayer("design")
                .mayOnlyAccessLayers("core", "kriging", "sampling")
                .check(CLASSES);
    }

    @Test
    void algorithmsNeverSeeFilesOrTheConsole() {
        noClasses()
                .that()
                .resideOutsideOfPackages("org.quadrat.io..", "org.quadrat.results..", "org.quadrat.cli..")
                .should()
                .dependOnClassesThat(
                        resideInAnyPackage("java.nio.file..", "java.io..").and(not(equivalentTo(Serializable.class))))
                .check(CLASSES);
        noClasses()
                .that()
                .resideOutsideOfPackage("org.quadrat.cli..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("picocli..")
                .orShould()
                .accessField(System.class, "out")
                .orShould()
                .accessField(System.class, "err")
                .check(CLASSES);
    }

    @Test
    void onlyTwoClassesUseSmile() {
        noClasses()
                .that()
                .haveNameNotMatching(".*\\.(Clustering|RandomTree)(\\$.*)?")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("smile..")
                .check(CLASSES);
    }

    @Test
    void packagesNameIdeas() {
        noClasses()
                .should()
                .resideInAnyPackage("..util..", "..impl..", "..model..")
                .check(CLASSES);
    }

    @Test
    void packagesHaveNoCycles() {

        slices().matching("org.quadrat.(**)").should().beFreeOfCycles().check(CLASSES);
    }

    @Test
    void commandsLeaveTablesAndReportsToTheLibrary() {
        noClasses()
                .that()
                .resideInAPackage("org.quadrat.cli..")
                .and()
                .resideOutsideOfPackage("org.quadrat.cli.run")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.quadrat.io.report", "com.google.gson..")
                .orShould()
                .callMethod(Table.class, "ofRows", String.class, int.class)
                .check(CLASSES);
    }

    /** A message names a setting in words or through Settings, and each front end spells it. */
    @Test
    void theLibraryDoesNotSpellOptions() throws IOException {
        for (String module : List.of("core", "kriging", "sampling", "design", "smallarea", "io", "reporting")) {
            try (Stream<Path> files = Files.walk(Path.of("..", module, "src/main/java"))) {
                // These three write command lines: Quadrat's own for a replay, and LibreOffice's.
                for (Path file : files.filter(each -> each.toString().endsWith(".java")
                                && !each.toString().matches(".*(replay.*|RunRecord.java|OtherFormats.java)"))
                        .toList()) {
                    assertThat(Files.readAllLines(file))
                            .as(file.toString())
                            .noneMatch(line -> line.matches(".*\"(.* )?\\(?--[a-z].*"));
                }
            }
        }
    }
}
