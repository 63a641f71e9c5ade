/**
 * The call book: what became of each record, as rows that are only ever appended. Each line of the ledger is the sum of
 * its rows.
 *
 * <p>Read {@link io.offhook.core.book.BookRow} first, and then {@link io.offhook.core.book.CallBook}.
 */
package io.offhook.core.book;
