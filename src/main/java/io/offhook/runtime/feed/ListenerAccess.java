package io.offhook.runtime.feed;

import io.vertx.core.http.ClientAuth;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.net.KeyCertOptions;
import io.vertx.core.net.NetServerOptions;
import io.vertx.core.net.TrustOptions;
import org.jspecify.annotations.Nullable;

/**
 * Where the server listens and whom it lets in.
 *
 * @param identity the server's certificate and key, or null for no TLS
 * @param clientAuthority who must have signed each client's certificate, or null if clients need none
 */
public record ListenerAccess(
        String address,
        Tokens tokens,
        @Nullable KeyCertOptions identity,
        @Nullable TrustOptions clientAuthority) {
    public static final ListenerAccess LOOPBACK = new ListenerAccess("127.0.0.1", Tokens.NONE, null, null);

    public NetServerOptions tcpOptions() {
        return secure(new NetServerOptions().setTcpKeepAlive(true));
    }

    public HttpServerOptions httpOptions() {
        return secure(new HttpServerOptions().setHttp2ClearTextEnabled(false));
    }

    private <T extends NetServerOptions> T secure(T options) {
        options.setHost(address);
        if (identity != null) {
            options.setSsl(true)
                    .setKeyCertOptions(identity)
                    .setTrustOptions(clientAuthority)
                    .setClientAuth(clientAuth());
        }
        return options;
    }

    private ClientAuth clientAuth() {
        return clientAuthority == null ? ClientAuth.NONE : ClientAuth.REQUIRED;
    }
}
