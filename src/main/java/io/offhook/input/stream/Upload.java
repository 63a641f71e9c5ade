package io.offhook.input.stream;

import io.offhook.input.archive.Unpacking;
import io.offhook.input.mapped.Mappings;

/**
 * What a stream shares with all the files inside it.
 *
 * @param fromSender whether its bytes come at a sender's pace, so that any read may wait long
 */
record Upload(Mappings mappings, Unpacking unpacking, boolean fromSender) {}
