package org.quadrat.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.junit.jupiter.api.Test;
import org.quadrat.core.internal.Internal;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Holds the promise that what a release made public stays: every class, member, command and option in the list. */
class PublicInterfaceTest {
    private static final Path PROMISED = Path.of("src/test/resources/public-interface.txt");
    private static final Path CURRENT = Path.of("target/public-interface.txt");

    private static final List<Class<?>> CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests()).importPackages("org.quadrat").stream()
                    .<Class<?>>map(JavaClass::reflect)
                    .filter(PublicInterfaceTest::isPublic)
                    .toList();

    private static boolean isPublic(Class<?> type) {
        return Modifier.isPublic(type.getModifiers())
                && !type.isAnnotationPresent(Internal.class)
                && !type.getName().matches(".*\\.(internal|cli)\\..*")
                && (type.getEnclosingClass() == null || isPublic(type.getEnclosingClass()));
    }

    private static Stream<Executable> members(Class<?> type) {
        return Stream.<Executable>concat(
                        Arrays.stream(type.getDeclaredConstructors()), Arrays.stream(type.getDeclaredMethods()))
                .filter(member ->
                        (Modifier.isPublic(member.getModifiers()) || Modifier.isProtected(member.getModifiers()))
                                && !member.isSynthetic()
                                && !member.isAnnotationPresent(Internal.class))
                .filter(member -> !member.getName().matches("equals|hashCode|toString|valueOf")
                        && !(type.isEnum() && member.getName().equals("values")));
    }

    private static Stream<String> signatures(Class<?> type) {
        Stream<String> fields = Stream.concat(
                        Arrays.stream(type.getFields()),
                        Arrays.stream(type.getDeclaredFields())
                                .filter(field -> Modifier.isProtected(field.getModifiers())))
                .filter(field -> !field.isAnnotationPresent(Internal.class))
                .map(java.lang.reflect.Field::toGenericString);
        Stream<String> parents = Stream.concat(
                        Arrays.stream(type.getInterfaces()), Stream.<Class<?>>ofNullable(type.getSuperclass()))
                .filter(PublicInterfaceTest::isPublic)
                .filter(parent -> parent.getName().startsWith("org.quadrat"))
                .map(parent -> "is " + parent.getSimpleName());
        return Stream.of(Stream.of("exists"), parents, fields, members(type).map(Executable::toGenericString))
                .flatMap(each -> each)
                .map(text -> type.getName().substring("org.quadrat.".length()) + ": "
                        + text.replace(type.getName() + ".", "")
                                .replaceAll("\\b([a-z]\\w*\\.)+(?=[A-Z])|public |final |synchronized ", ""));
    }

    private static Stream<String> choices(OptionSpec option) {
        Iterable<String> names = Objects.requireNonNullElse(option.completionCandidates(), List.of());
        return StreamSupport.stream(names.spliterator(), false)
                .map(name -> name.toLowerCase(Locale.ROOT).replace('_', '-'));
    }

    private static Stream<String> options(CommandSpec command) {
        Stream<String> own = command.options().stream()
                .flatMap(option -> Stream.concat(
                        Arrays.stream(option.names()),
                        choices(option).map(choice -> option.longestName() + " " + choice)));
        return Stream.concat(
                own.map(name -> command.qualifiedName() + " " + name),
                command.subcommands().values().stream().flatMap(each -> options(each.getCommandSpec())));
    }

    @Test
    void nothingIsTakenAwayAndNothingIsAddedUnnoticed() throws IOException {
        Set<String> current = Stream.concat(
                        CLASSES.stream().flatMap(PublicInterfaceTest::signatures),
                        options(Quadrat.allCommands().getCommandSpec()))
                .collect(Collectors.toCollection(TreeSet::new));
        Files.write(CURRENT, current);
        Set<String> promised = Set.copyOf(Files.readAllLines(PROMISED));
        assertThat(promised.stream().filter(line -> !current.contains(line)))
                .as("released, so they must stay")
                .isEmpty();
        assertThat(current.stream().filter(line -> !promised.contains(line)))
                .as("new; to promise them, copy %s to %s", CURRENT, PROMISED)
                .isEmpty();
    }

    @Test
    void publicSignaturesNameOnlyPublicTypes() {
        Set<String> known = CLASSES.stream().map(Class::getName).collect(Collectors.toSet());
        assertThat(CLASSES.stream().flatMap(PublicInterfaceTest::members).map(Executable::toGenericString))
                .noneMatch(signature -> Pattern.compile("org\\.quadrat(\\.[a-z]+)+\\.[A-Z][\\w$]*")
                        .matcher(signature)
                        .results()
                        .anyMatch(type -> !known.contains(type.group())));
    }

    /** Notebooks import every package at once. */
    @Test
    void noTwoPublicClassesShareAName() {
        assertThat(CLASSES.stream()
                        .filter(type -> type.getEnclosingClass() == null)
                        .map(Class::getSimpleName))
                .doesNotHaveDuplicates();
    }
}
