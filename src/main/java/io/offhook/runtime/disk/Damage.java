package io.offhook.runtime.disk;

import java.io.IOException;

/** Stored state does not match its checksum. Unlike any other failure to read, this is a reason to give a snapshot up. */
public final class Damage extends IOException {
    private static final long serialVersionUID = 1;

    Damage(String what) {
        super(what);
    }
}
