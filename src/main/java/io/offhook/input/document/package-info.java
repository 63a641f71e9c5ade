/** XML, JSON and blocks of name = value lines, as one JSON object for each record. Read {@link io.offhook.input.document.Records} first. */
package io.offhook.input.document;
