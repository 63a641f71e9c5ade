package io.offhook.core.entry;

import io.offhook.config.ConfigurationFiles;

/** A journal is never rewritten, so whoever reads one is handed this for what an earlier release wrote in it. */
public interface EarlierEntries {
    Entry entry(byte[] stored);

    ConfigurationFiles configuration(byte[] stored);
}
