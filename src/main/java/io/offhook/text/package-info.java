/**
 * Values as people type them and files as they save them: times, numbers, tables and YAML.
 *
 * <p>Read {@link io.offhook.text.TypedValues} first.
 */
package io.offhook.text;
