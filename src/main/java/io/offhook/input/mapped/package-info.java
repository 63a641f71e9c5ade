/**
 * Any delimited CDR, through a user's mapping.
 *
 * <p>Read {@link io.offhook.input.mapped.MappedDecoder} first.
 */
package io.offhook.input.mapped;
