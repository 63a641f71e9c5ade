/**
 * Finds a record's cells as ranges of bytes, in delimited text, JSON or fixed columns.
 *
 * <p>Read {@link io.offhook.input.cell.Cells} first.
 */
package io.offhook.input.cell;
