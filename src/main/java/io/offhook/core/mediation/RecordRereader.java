package io.offhook.core.mediation;

import static java.util.Comparator.comparing;

import io.offhook.config.Configuration;
import io.offhook.core.assembly.circuit.CircuitId;
import io.offhook.core.batch.Batch;
import io.offhook.core.batch.BatchDecoder;
import io.offhook.core.measure.CellKey;
import io.offhook.core.suspense.Suspended;
import io.offhook.input.chunk.Arrival;
import io.offhook.input.chunk.Origin;
import io.offhook.input.record.PackedEvent;
import io.offhook.model.network.Network;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Decodes one kept record again, in full. */
public final class RecordRereader {
    private final Network network;
    private final BatchDecoder decoder;
    private final Batch batch = new Batch();

    public RecordRereader(Configuration configuration) {
        this.network = configuration.network();
        this.decoder = new BatchDecoder(configuration, BatchDecoder.Depth.WHOLE);
    }

    /** Decodes one record. The batch has at least one row, and is overwritten by the next call. */
    Batch inspect(Origin origin) {
        if (decoder.decode(origin.asChunk(), batch).size() == 0) {
            decoder.at(origin.position(), 0, origin.content().length);
            decoder.onIgnored("it holds no record");
        }
        return batch;
    }

    /** Decodes a suspended record, and gives the rows that it stands for. The first settles it. */
    int[] rowsOf(Suspended record) {
        Arrival arrival = record.arrival();
        int own = rowOf(arrival);
        if (arrival.eventIndex() > 0) {
            return new int[] {own};
        }
        // If a captured message has been applied before, each of its other events was settled or suspended then, so
        // only this one is tried again.
        return rows(row -> row == 0 || !record.seen() || !batch.isTapped(row));
    }

    /** Decodes a record that was kept, and gives its own row. */
    int rowOf(Arrival arrival) {
        inspect(arrival.origin());
        return Arrays.stream(rows(row -> batch.id(row) == Arrival.row(0, arrival.eventIndex())))
                .findFirst()
                .orElse(0);
    }

    private int[] rows(IntPredicate wanted) {
        return IntStream.range(0, batch.size()).filter(wanted).toArray();
    }

    Batch batch() {
        return batch;
    }

    /** The high word of a call record's identity, which is enough to tell calls apart; empty for any other record. */
    public Optional<Long> identity(Suspended record) {
        return batch.callIdentity(rowsOf(record)[0]);
    }

    /** The lanes it now belongs to. */
    public IntStream lanes(Suspended record) {
        return Arrays.stream(rowsOf(record)).map(batch::lane);
    }

    /** The {@link PackedEvent} of a record that has a circuit. */
    long event(Suspended record) {
        return batch.event(rowsOf(record)[0]);
    }

    /** Its circuit, if it is an event. One between two end offices has the same from either end. */
    public Optional<CircuitId> circuit(Suspended record) {
        int[] rows = rowsOf(record);
        if (batch.kind(rows[0]) != Batch.EVENT) {
            return Optional.empty();
        }
        return IntStream.range(0, batch.size())
                .filter(row -> batch.circuit(row) == batch.circuit(rows[0]))
                .mapToObj(row -> CircuitId.of(CellKey.trunkGroup(batch.cell(row), network), batch.circuit(row)))
                .min(comparing(CircuitId::endOffice).thenComparing(CircuitId::trunkGroup));
    }
}
