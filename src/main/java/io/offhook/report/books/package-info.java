/**
 * The books, opened for reading, and the filter that reports share.
 *
 * <p>Read {@link io.offhook.report.books.Books} first.
 */
package io.offhook.report.books;
