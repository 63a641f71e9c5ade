package io.offhook.core.mediation;

import static java.util.Objects.requireNonNullElse;

import io.offhook.config.Configuration;
import io.offhook.core.batch.Batch;
import io.offhook.core.book.BookRow;
import io.offhook.core.book.Fate;
import io.offhook.core.book.Place;
import io.offhook.core.measure.CallMeasurer;
import io.offhook.core.measure.CellKey;
import io.offhook.input.chunk.Arrival;
import io.offhook.input.chunk.Format;
import io.offhook.input.chunk.Origin;
import io.offhook.input.record.CallRecord;
import io.offhook.input.record.PackedEvent;
import io.offhook.input.record.Refusal;
import io.offhook.input.record.SupervisionEvent;
import io.offhook.input.sip.SipDecoder;
import io.offhook.model.call.Times;
import io.offhook.model.network.Network;
import io.offhook.model.network.TrunkGroup;

/** Makes a row for a record that has not been measured as a call: an opening, or a record that was kept. One thread. */
public final class RecordDescriber {

    private final Network network;
    private final CallMeasurer measurer;
    private final RecordRereader rereader;
    private final SipDecoder sip;
    private final BookRow row = new BookRow();
    private final CallRecord opened = new CallRecord();

    public RecordDescriber(Configuration configuration) {
        this.network = configuration.network();
        this.measurer = new CallMeasurer(configuration);
        this.rereader = new RecordRereader(configuration);
        this.sip = new SipDecoder(configuration.scope());
    }

    /** Decodes it again. The row is overwritten by the next. */
    public BookRow describe(Arrival arrival, Fate fate) {
        Place place = Place.of(arrival);
        int index = rereader.rowOf(arrival);
        Batch batch = rereader.batch();
        if (batch.kind(index) == Batch.EVENT) {
            return batch.opensCall(index)
                    ? opening(place, fate, batch, index)
                    : row.of(place, fate, CellKey.day(batch.cell(index)), BookRow.Form.BARE);
        } else if (batch.unusual(index) instanceof Batch.Detailed detailed) {
            row.of(place, fate, detailed.call(), measurer.measure(detailed.group(), detailed.call()));
            return detailed.call().part == CallRecord.Part.ROW
                            && !detailed.call().isWholeRow()
                    ? row.adding(0, 0)
                    : row;
        }
        return unread(arrival, fate);
    }

    BookRow opening(Place place, Fate fate, Batch batch, int index) {
        TrunkGroup group = CellKey.trunkGroup(batch.cell(index), network);
        batch.readSetup(index, opened.setup);
        opened.circuit = batch.circuit(index);
        opened.seizedMs = PackedEvent.timeMs(batch.event(index));
        opened.releasedMs = opened.seizedMs;
        opened.forgetId();
        if (SupervisionEvent.isDialog(opened.circuit) && batch.chunk().layout().format() == Format.PCAP) {
            Origin invite = batch.origin(index);
            group = requireNonNullElse(sip.chosen(invite, opened.setup.direction), group);
            sip.lendCallId(invite, opened);
        }
        row.of(place, fate, opened, measurer.measure(group, opened)).adding(0, 0);
        opened.releasedMs = Times.NONE;
        return row;
    }

    BookRow unread(Arrival arrival, Fate fate) {
        Origin origin = arrival.origin();
        row.mentioned = origin.layout().format().isBinary()
                ? new long[] {BookRow.ANY_NUMBER}
                : MentionedNumbers.in(origin.content());
        return row.of(Place.of(arrival), fate, Refusal.NO_DAY, BookRow.Form.UNREAD);
    }
}
