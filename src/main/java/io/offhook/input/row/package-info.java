/**
 * Offhook's own columns, which CSV, JSON Lines and mappings all fill.
 *
 * <p>Read {@link io.offhook.input.row.RowReader} first.
 */
package io.offhook.input.row;
