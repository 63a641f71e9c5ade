package io.offhook.runtime.feed;

import io.offhook.text.Labels;

/** What a token allows. */
public enum Role {
    SEND,
    READ,
    ADMIN;

    @Override
    public String toString() {
        return Labels.of(this);
    }
}
