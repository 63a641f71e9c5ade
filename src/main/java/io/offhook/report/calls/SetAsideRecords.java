package io.offhook.report.calls;

import io.offhook.core.book.BookRow;
import io.offhook.core.book.Fate;
import io.offhook.core.suspense.Suspended;
import io.offhook.input.record.Refusal;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.PhoneNumber;
import io.offhook.report.books.Books;
import io.offhook.report.suspense.KeptRecord;
import io.offhook.store.Unpacker;
import java.util.Optional;
import java.util.regex.Pattern;

/** Looks up the suspended and written-off records that a search has found rows of. */
final class SetAsideRecords {
    private final Books books;
    private final CallQuery query;
    private final KeptRecord kept;

    SetAsideRecords(Books books, CallQuery query) {
        this.books = books;
        this.query = query;
        this.kept = new KeptRecord(books.configuration());
    }

    /** Why a record was set aside. Empty if its text rules it out, or if it has been taken out during the search. */
    Optional<String> noteIfWanted(BookRow row) {
        boolean isWrittenOff = row.fate == Fate.WRITTEN_OFF;
        byte[] stored = books.store().get((isWrittenOff ? Suspended.WRITTEN_OFF : Suspended.KEY) + row.place.id());
        if (stored == null) {
            return Optional.empty();
        }
        Suspended record = Suspended.unpack(new Unpacker(stored));
        String more = isWrittenOff
                ? "; written off: "
                        + Suspended.WrittenOff.unpack(new Unpacker(stored)).note()
                : "";
        return row.form.hasCall() || mayBeWanted(record)
                ? Optional.of(
                        record.refusal().reason() + ": " + record.refusal().message() + more)
                : Optional.empty();
    }

    /** A record that cannot be decoded has no sure day or carrier, so only its text can rule it out. */
    private boolean mayBeWanted(Suspended record) {
        Refusal refusal = record.refusal();
        String text = kept.shown(record.arrival().origin());
        if (query.number() == PhoneNumber.BLANK && query.id().isEmpty()) {
            return query.filter().hasOffice(refusal.endOffice())
                    && (refusal.carrier() == Carrier.NONE || query.filter().hasCarrier(refusal.carrier()))
                    && hasWord(text, query.filter().trunkGroup());
        }
        return hasWord(text, query.id()) && text.replaceAll("[-() .]", "").contains(PhoneNumber.format(query.number()));
    }

    private static boolean hasWord(String text, String word) {
        return word.isEmpty()
                || Pattern.compile("(?i)(?<![\\w-])0*" + Pattern.quote(word) + "(?![\\w-])")
                        .matcher(text)
                        .find();
    }
}
