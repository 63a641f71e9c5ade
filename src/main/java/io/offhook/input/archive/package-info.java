/** Archives, compressed files and workbooks, as the streams inside them. Read {@link io.offhook.input.archive.Packing} first. */
package io.offhook.input.archive;
