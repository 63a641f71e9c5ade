/**
 * The ways in: TCP, HTTP and the spool.
 *
 * <p>Read {@link io.offhook.runtime.feed.FeedWriter} first.
 */
package io.offhook.runtime.feed;
