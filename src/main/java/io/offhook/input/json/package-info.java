/**
 * JSON Lines.
 *
 * <p>Read {@link io.offhook.input.json.JsonLinesDecoder} first.
 */
package io.offhook.input.json;
