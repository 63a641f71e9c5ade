package io.offhook.report.calls;

import io.offhook.config.Configuration;
import io.offhook.core.book.BookRow;
import io.offhook.core.book.Shelf;
import io.offhook.core.measure.CellKey;
import io.offhook.core.measure.Grounds;
import io.offhook.input.record.Setup;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.network.EndOffice;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The last columns of a listed call, which say which of its numbers decided its bill. One thread. */
final class PartyCells {
    static final String COLUMNS = "why_at_office,redirecting,local_party,why_party,why_places";

    /** For a row that has no call. */
    static final List<@Nullable Object> NONE = Collections.nCopies(5, null);

    private final Function<Shelf, Configuration> configurations;
    private final Map<String, Grounds> byConfiguration = new HashMap<>();

    PartyCells(Function<Shelf, Configuration> configurations) {
        this.configurations = configurations;
    }

    List<String> of(Shelf shelf, BookRow row) {
        Configuration configuration = configurations.apply(shelf);
        Grounds grounds = byConfiguration.computeIfAbsent(shelf.configuration(), any -> new Grounds(configuration));
        EndOffice office = configuration.network().offices().get(CellKey.office(row.cell));
        Setup setup = row.call.setup;
        return List.of(
                grounds.ofOffice(office, setup),
                PhoneNumber.format(setup.redirecting),
                PhoneNumber.format(setup.localParty()),
                Grounds.ofParty(setup),
                grounds.ofPlaces(office, row.call));
    }
}
