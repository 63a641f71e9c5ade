/**
 * Offhook's own CSV.
 *
 * <p>Read {@link io.offhook.input.csv.CsvDecoder} first.
 */
package io.offhook.input.csv;
