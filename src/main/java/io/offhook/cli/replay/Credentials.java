package io.offhook.cli.replay;

import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * How to prove oneself to a server.
 *
 * @param tls null for none on TCP, and for the system's own trust on HTTPS
 */
public record Credentials(String token, @Nullable SSLContext tls) {
    public static final Credentials NONE = new Credentials("", null);

    @Override
    public String toString() {
        return token.isEmpty() ? "no token" : "a token";
    }
}
