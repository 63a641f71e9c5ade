/**
 * Any delimited CDR, through a user's mapping.
 *
 * <p>Read {@link io.offhook.input.mapped.Mapping} first.
 */
package io.offhook.input.mapped;
