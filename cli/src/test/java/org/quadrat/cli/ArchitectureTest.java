package org.quadrat.cli;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.equivalentTo;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.Serializable;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("org.quadrat");

    @Test
    void modulesDependOneWay() {
        var layers = layeredArchitecture().consideringOnlyDependenciesInLayers();
        for (String module : List.of("core", "kriging", "sampling", "design", "smallarea", "io", "cli")) {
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
                .whereLayer("design")
                .mayOnlyAccessLayers("core", "kriging", "sampling")
                .check(CLASSES);
    }

    @Test
    void algorithmsNeverSeeFilesOrTheConsole() {
        noClasses()
                .that()
                .resideOutsideOfPackages("org.quadrat.io..", "org.quadrat.cli..")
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
    void onlyOneClassUsesSmile() {
        noClasses()
                .that()
                .doNotHaveSimpleName("Clustering")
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
}
