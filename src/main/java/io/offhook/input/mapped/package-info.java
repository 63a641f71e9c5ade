/**
 * Any delimited CDR, through a user's mapping.
 *
 * <p>Read {@link io.offhook.input.earlier.MappedDecoder} first.
 */
package io.offhook.input.mapped;
