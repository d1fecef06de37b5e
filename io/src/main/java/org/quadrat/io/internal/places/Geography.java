package org.quadrat.io.internal.places;

import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.quadrat.core.InputException;
import org.quadrat.core.Notice;
import org.quadrat.core.space.Areas;
import org.quadrat.core.space.Locations;
import org.quadrat.io.Crs;
import org.quadrat.io.FileContents;

/** The one coordinate system of a run: that of the first input that has one. Later inputs are brought into it. */
public final class Geography {
    private final Optional<Crs> declared;
    private final Consumer<List<Notice>> notices;
    private Optional<Crs> system = Optional.empty();

    /** The first planar input without a system, if it came before any with one. */
    private Optional<String> unplaced = Optional.empty();

    /** The declared system is that of inputs which do not state their own. */
    public Geography(Optional<Crs> declared, Consumer<List<Notice>> notices) {
        this.declared = declared;
        this.notices = notices;
    }

    public Optional<Crs> system() {
        return system;
    }

    public Locations adopt(Locations locations, FileContents from) {
        return move(from, locations.isGeographic(), (own, target) -> own.transform(locations, target))
                .orElse(locations);
    }

    public Areas adopt(Areas areas, FileContents from) {
        return move(from, areas.isGeographic(), (own, target) -> own.transform(areas, target))
                .orElse(areas);
    }

    private <T> Optional<T> move(FileContents from, boolean degrees, BiFunction<Crs, Crs, T> transform) {
        String source = from.table().source();
        Predicate<Crs> suits = crs -> crs.isGeographic() == degrees;
        Optional<Crs> own = from.crs()
                .filter(suits)
                .or(() -> declared.filter(suits))
                .or(() -> Optional.of(Crs.WGS84).filter(suits));
        if (own.isEmpty()) {
            unplaced = unplaced.or(() -> Optional.of(source));
        }
        system = system.or(() -> own);
        if (system.isPresent() && unplaced.isPresent()) {
            if (system.get().isGeographic() || degrees) {
                throw new InputException(
                        unplaced.get()
                                + " has planar coordinates in an unknown system, and another file is in longitude and latitude. Name that system, as in EPSG:32639.",
                        "crs");
            }
            notices.accept(List.of(
                    Notice.warning(unplaced.get() + " does not state its coordinate system, and is taken to be in "
                            + system.get() + " like the other files.")));
        }
        if (own.isEmpty() || own.get().isSameAs(system.orElseThrow())) {
            return Optional.empty();
        }
        T moved = transform.apply(own.get(), system.get());
        notices.accept(List.of(
                Notice.approximation(source + " was transformed from " + own.get() + " to " + system.get() + ".")));
        notices.accept(own.get().noticesTowards(system.get()));
        return Optional.of(moved);
    }

    /** The system of inputs that do not state their own, if the user named one. */
    public Optional<Crs> declared() {
        return declared;
    }
}
