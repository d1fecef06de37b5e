package org.quadrat.cli;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import org.quadrat.cli.design.AllocateCommand;
import org.quadrat.cli.design.DesignCommand;
import org.quadrat.cli.design.StratifyCommand;
import org.quadrat.cli.run.Engine;
import org.quadrat.cli.run.Host;
import org.quadrat.cli.run.Session;
import org.quadrat.cli.simulation.EvaluateCommand;
import org.quadrat.cli.simulation.SimulateCommand;
import org.quadrat.cli.simulation.StudyCommand;
import org.quadrat.cli.smallarea.SmallAreaCommand;
import org.quadrat.cli.spatial.FrameCommand;
import org.quadrat.cli.spatial.KrigeCommand;
import org.quadrat.cli.spatial.MoranCommand;
import org.quadrat.cli.spatial.VariogramCommand;
import org.quadrat.cli.survey.DrawCommand;
import org.quadrat.cli.survey.EstimateCommand;
import org.quadrat.cli.survey.RegressCommand;
import org.quadrat.cli.survey.SampleSizeCommand;
import org.quadrat.cli.survey.WeightCommand;
import org.quadrat.core.InputException;
import org.quadrat.core.internal.Settings;
import org.quadrat.core.internal.Text;
import org.quadrat.results.internal.Version;
import org.quadrat.results.internal.replay.Replay;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;

/** The entry point. The exit status is 0 on success, 2 for bad input or usage, and 1 for anything else. */
@Command(
        name = "quadrat",
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT,
        versionProvider = Quadrat.VersionLine.class,
        sortOptions = false,
        abbreviateSynopsis = true,
        usageHelpWidth = 110,
        description = "Designs spatial surveys, and estimates from them.",
        footer = "%nStart with: quadrat design --help")
public final class Quadrat implements Host {
    private static final int BAD_INPUT = 2;
    private static final int FAILURE = 1;

    private static final List<Class<?>> COMMANDS = List.of(
            DesignCommand.class,
            FrameCommand.class,
            VariogramCommand.class,
            MoranCommand.class,
            KrigeCommand.class,
            StratifyCommand.class,
            AllocateCommand.class,
            SampleSizeCommand.class,
            DrawCommand.class,
            WeightCommand.class,
            EstimateCommand.class,
            RegressCommand.class,
            SimulateCommand.class,
            EvaluateCommand.class,
            StudyCommand.class,
            SmallAreaCommand.class,
            ReplayCommand.class);

    private final Engine engine;
    private final Optional<Replay> replay;

    private final BooleanSupplier stopped;

    private Quadrat(Engine engine, Optional<Replay> replay, BooleanSupplier stopped) {
        this.stopped = stopped;
        this.engine = engine;
        this.replay = replay;
    }

    @Override
    public Engine engine() {
        return engine;
    }

    @Override
    public Optional<Replay> replay() {
        return replay;
    }

    @Override
    public boolean isStopped() {
        return stopped.getAsBoolean();
    }

    static final class VersionLine implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {"Quadrat " + Version.number()};
        }
    }

    static Quadrat replaying(Replay recorded, Host host) {
        return new Quadrat(host.engine(), Optional.of(recorded), host::isStopped);
    }

    private static Quadrat stoppable(Engine engine, BooleanSupplier stopped) {
        return new Quadrat(engine, Optional.empty(), stopped);
    }

    public static void main(String[] arguments) {
        System.exit(List.of(arguments).equals(List.of(Session.OPTION)) ? serve() : run(arguments, Engine.embedded()));
    }

    private static int serve() {
        try {
            new Session(writer(System.out))
                    .serve(
                            new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8)),
                            (words, stopped, out, err) ->
                                    stoppable(Engine.embedded(), stopped).execute(words, out, err),
                            () -> System.exit(FAILURE));
            return 0;
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            return FAILURE;
        }
    }

    /** Runs a command on the console, and returns its exit status. */
    public static int run(String[] arguments, Engine engine) {
        return run(arguments, engine, writer(System.out), writer(System.err));
    }

    private static PrintWriter writer(OutputStream stream) {
        return new PrintWriter(stream, true, StandardCharsets.UTF_8);
    }

    public static int run(String[] arguments, Engine engine, PrintWriter out, PrintWriter err) {
        return stoppable(engine, () -> false).execute(List.of(arguments), out, err);
    }

    int execute(List<String> arguments, PrintWriter out, PrintWriter err) {
        CommandLine commandLine = commands(arguments.isEmpty() ? "" : arguments.get(0))
                .setOut(out)
                .setErr(err)
                .setExpandAtFiles(false)
                .setParameterExceptionHandler((fault, given) -> badUsage(fault))
                .setExecutionExceptionHandler((fault, command, parsed) -> failed(fault, command));
        registerChoices(commandLine, commandLine.getCommandSpec());
        HelpPages.install(commandLine);
        try {
            return commandLine.execute(arguments.toArray(String[]::new));
        } catch (OutOfMemoryError exhausted) {
            long heap = Runtime.getRuntime().maxMemory() >> 20;
            err.println("Error: Java ran out of memory, with a heap of " + heap
                    + " MB. Give it more, as in QUADRAT_OPTS=-Xmx" + Math.max(8, 2 * (heap / 1024 + 1)) + "g.");
            return FAILURE;
        }
    }

    static CommandLine allCommands() {
        return stoppable(Engine.embedded(), () -> false).commands("");
    }

    /** Setting a command up takes time, so the others are left out when the first word names one. */
    private CommandLine commands(String firstWord) {
        List<Class<?>> named = COMMANDS.stream()
                .filter(command -> command.getAnnotation(Command.class).name().equals(firstWord))
                .toList();
        CommandLine root = new CommandLine(this);
        (named.isEmpty() ? COMMANDS : named).forEach(root::addSubcommand);
        return root;
    }

    /** Users type an enum's constants in lower case, with hyphens. */
    @SuppressWarnings({"unchecked", "rawtypes"})
    private static void registerChoices(CommandLine root, CommandSpec command) {
        command.options().stream()
                .flatMap(option -> Arrays.stream(option.auxiliaryTypes()))
                .filter(Class::isEnum)
                .forEach(type -> root.registerConverter((Class) type, text -> choice((Class) type, text)));
        command.subcommands().values().forEach(subcommand -> registerChoices(root, subcommand.getCommandSpec()));
    }

    private static <E extends Enum<E>> E choice(Class<E> type, String text) {
        try {
            return Text.constant(type, text, "choice");
        } catch (InputException unknown) {
            throw new CommandLine.TypeConversionException(unknown.getMessage());
        }
    }

    private static int badUsage(CommandLine.ParameterException fault) {
        CommandLine command = fault.getCommandLine();
        PrintWriter err = command.getErr();
        err.println("Error: " + String.valueOf(fault.getMessage()).replaceFirst("^Error: ", ""));
        CommandLine.UnmatchedArgumentException.printSuggestions(fault, err);
        if (command.getSubcommands().isEmpty()) {
            err.println("See: " + command.getCommandSpec().qualifiedName() + " --help");
        } else {
            command.usage(err);
        }
        return BAD_INPUT;
    }

    private static int failed(Exception fault, CommandLine command) {
        PrintWriter err = command.getErr();
        if (fault instanceof InputException refusal) {
            String pointer = refusal.option()
                    .filter(option -> command.getCommandSpec().findOption("--" + option) != null
                            && !refusal.getMessage().contains(Settings.see(option)))
                    .map(option -> " See --" + option + ".")
                    .orElse("");
            err.println("Error: " + Settings.spelt(refusal.getMessage(), "--") + pointer);
            return BAD_INPUT;
        }
        if (fault instanceof CancellationException) {
            err.println("Error: the run was stopped, and nothing was written.");
        } else if (fault instanceof IOException || fault instanceof UncheckedIOException) {
            err.println("Error: the results could not be written (" + fault.getMessage() + "). Nothing was changed.");
        } else {
            err.println(
                    "Error: a fault in Quadrat stopped this run, and nothing was written. Please report it with the lines below.");
            fault.printStackTrace(err);
        }
        return FAILURE;
    }
}
