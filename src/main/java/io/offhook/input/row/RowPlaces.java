package io.offhook.input.row;

import static java.util.Objects.requireNonNull;

import io.offhook.input.cell.Cells;
import io.offhook.input.cell.RowSet;
import io.offhook.model.network.TrunkGroup;
import io.offhook.model.network.ZoneClock;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/** The trunk group of each of a block's rows, and the clock that its local times go by. */
final class RowPlaces {
    private final Places places;
    private final @Nullable ZoneClock zone;
    private final long[] groups = new long[Cells.ROWS];
    private final RowSet placed = new RowSet();

    /** @param zone the zone of local times, if not the end office's */
    RowPlaces(Places places, @Nullable ZoneId zone) {
        this.places = places;
        this.zone = zone == null ? places.onlyClock() : new ZoneClock(zone);
    }

    /** Looks up the open rows, and gives those whose trunk group is configured. */
    RowSet find(Rows rows) {
        long[] offices = rows.cells(Column.END_OFFICE);
        long[] names = rows.cells(Column.TRUNK_GROUP);
        placed.copy(rows.open());
        boolean allPlaced = true;
        for (int i = 0; i < placed.count; i++) {
            int row = placed.rows[i];
            groups[row] = places.find(offices[row], names[row]);
            allPlaced &= groups[row] != Places.NOT_CONFIGURED;
        }
        return allPlaced ? placed : placed.keep(groups, Places.NOT_CONFIGURED, false);
    }

    @Nullable
    TrunkGroup group(int row) {
        return places.group((int) groups[row]);
    }

    ZoneClock clock(int row) {
        return zone == null ? places.clock(requireNonNull(group(row)).office()) : zone;
    }
}
