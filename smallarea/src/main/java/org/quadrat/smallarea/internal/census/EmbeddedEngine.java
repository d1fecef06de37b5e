package org.quadrat.smallarea.internal.census;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.quadrat.core.internal.Require;
import org.quadrat.core.internal.Text;
import org.quadrat.core.table.Table;
import org.quadrat.core.work.Execution;

/**
 * Streams a census through this machine's threads.
 *
 * @param blocks hands each block of rows to the given consumer
 */
public record EmbeddedEngine(Consumer<Consumer<Table>> blocks) implements CensusEngine {
    private static final int PIECE = 2048;

    @Override
    public List<CensusWork.Result> run(CensusWork work, Execution execution) {
        Map<CensusWork.Group, Tally> tallies = new LinkedHashMap<>();
        CopyCounter counter = new CopyCounter();
        AtomicLong rows = new AtomicLong();
        blocks.accept(block -> {
            List<List<CensusWork.Copy>> pieces = pieces(work, block, counter);
            List<Tally> done = execution.silent().map("", pieces.size(), k -> work.tally(pieces.get(k)));
            for (int k = 0; k < pieces.size(); k++) {
                Tally piece = done.get(k);
                for (CensusWork.Group group :
                        work.groups(pieces.get(k).get(0).unit().cell())) {
                    tallies.compute(group, (key, sum) -> sum == null ? piece.copy() : sum.add(piece));
                }
            }
            long read = rows.addAndGet(block.rowCount());
            Require.memory(
                    tallies.size() * work.tallyBytes() + counter.bytes(),
                    "Keeping track of " + Text.count(read, "census unit") + " in "
                            + Text.count(tallies.size(), "group"),
                    "use fewer replicates or subgroups",
                    "bootstrap");
            execution
                    .progress()
                    .update("Reading the census: " + Text.count(read / 500_000 * 500_000, "record") + " or more", 0, 1);
        });
        List<Map.Entry<CensusWork.Group, Tally>> groups = List.copyOf(tallies.entrySet());
        return execution.map(
                "Summing up",
                groups.size(),
                g -> work.finish(groups.get(g).getKey(), groups.get(g).getValue()));
    }

    /** Numbers the copies among a block's units, and cuts them into pieces that each lie in one cell. */
    private static List<List<CensusWork.Copy>> pieces(CensusWork work, Table block, CopyCounter counter) {
        List<List<CensusWork.Copy>> pieces = new ArrayList<>();
        Map<List<String>, List<CensusWork.Copy>> open = new HashMap<>();
        for (CensusUnit unit : work.units(block)) {
            List<CensusWork.Copy> piece = open.get(unit.cell());
            if (piece == null || piece.size() == PIECE) {
                piece = new ArrayList<>();
                open.put(unit.cell(), piece);
                pieces.add(piece);
            }
            piece.add(new CensusWork.Copy(unit, work.isRandom() ? counter.next(unit.key()) : 0));
        }
        return pieces;
    }
}
