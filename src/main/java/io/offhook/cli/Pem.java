package io.offhook.cli;

import io.offhook.runtime.node.NotReady;
import io.offhook.runtime.node.Verticles;
import io.offhook.text.Mistake;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.KeyCertOptions;
import io.vertx.core.net.PemKeyCertOptions;
import io.vertx.core.net.PemTrustOptions;
import io.vertx.core.net.TrustOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** Reads certificates and keys from PEM files. */
final class Pem {
    private Pem() {}

    static KeyCertOptions identity(Path certificate, Path key) throws IOException {
        return new PemKeyCertOptions()
                .setCertValue(Buffer.buffer(Files.readAllBytes(certificate)))
                .setKeyValue(Buffer.buffer(Files.readAllBytes(key)));
    }

    static TrustOptions authority(Path certificate) throws IOException {
        return new PemTrustOptions().addCertValue(Buffer.buffer(Files.readAllBytes(certificate)));
    }

    /** Without an authority, the system's own are trusted. */
    static SSLContext clientContext(@Nullable Path authority, @Nullable Path certificate, @Nullable Path key) {
        Vertx vertx = Vertx.vertx(Verticles.options());
        try {
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(
                    certificate == null || key == null
                            ? null
                            : identity(certificate, key)
                                    .getKeyManagerFactory(vertx)
                                    .getKeyManagers(),
                    authority == null
                            ? null
                            : authority(authority).getTrustManagerFactory(vertx).getTrustManagers(),
                    null);
            return context;
        } catch (Exception unusable) {
            throw new Mistake("the certificate files cannot be used: " + NotReady.describe(unusable));
        } finally {
            vertx.close();
        }
    }
}
