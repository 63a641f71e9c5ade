/**
 * A node's state on disk: the store, duplicate history and snapshots.
 *
 * <p>Read {@link io.offhook.runtime.disk.Snapshots} first.
 */
package io.offhook.runtime.disk;
