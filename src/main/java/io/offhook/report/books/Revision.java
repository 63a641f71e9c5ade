package io.offhook.report.books;

import io.offhook.core.entry.Entry;
import io.offhook.core.state.KeyKind;
import io.offhook.core.suspense.Balance;
import io.offhook.model.call.Hashing;
import io.offhook.store.Store;

/**
 * Names the state of the books. Two reports that were asked for between equal revisions are of the same books.
 *
 * @param acts changes with each administrative act
 * @param all changes with that, with each record, and at midnight, when another day can be missing
 */
public record Revision(String acts, String all) {
    public static Revision of(Books books) {
        long[] history = {0};
        books.store()
                .forEach(
                        KeyKind.HISTORY.prefix(),
                        (key, value) -> history[0] = Hashing.high(history[0], Hashing.high(value, 0, value.length)));
        String acts = Store.step(Hashing.high(history[0]
                + books.configuration().fingerprint()
                + books.shared().closures()));
        String records = Balance.total(books.store()).figures() + " "
                + Entry.Note.all(books.store()).size() + " " + books.today(System.currentTimeMillis());
        return new Revision(acts, Store.step(Hashing.high(acts + records)));
    }
}
