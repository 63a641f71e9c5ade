package io.offhook.cli.option;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.offhook.runtime.node.NotReady;
import io.offhook.runtime.node.Verticles;
import io.offhook.text.Mistake;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.KeyCertOptions;
import io.vertx.core.net.PemKeyCertOptions;
import io.vertx.core.net.PemTrustOptions;
import io.vertx.core.net.TrustOptions;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.PublicKey;
import java.security.Signature;
import java.security.SignatureException;
import java.security.cert.CertificateFactory;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;
import javax.net.ssl.X509KeyManager;
import org.jspecify.annotations.Nullable;

/** Reads certificates and keys from PEM files. */
public final class Pem {
    private Pem() {}

    static KeyCertOptions identity(Path certificate, Path key) throws IOException {
        return new PemKeyCertOptions()
                .setCertValue(certificate(certificate))
                .setKeyValue(read(
                        key,
                        "BEGIN (RSA |EC )?PRIVATE KEY",
                        "unencrypted private key in PEM form: name the key's file, or convert it with 'openssl pkey'"));
    }

    private static Buffer certificate(Path file) throws IOException {
        return read(
                file,
                "BEGIN CERTIFICATE",
                "certificate in PEM form: name the certificate's file, or convert it with 'openssl x509'");
    }

    private static Buffer read(Path file, String mark, String what) throws IOException {
        byte[] content = Files.readAllBytes(file);
        if (!Pattern.compile(mark).matcher(new String(content, ISO_8859_1)).find()) {
            throw new Mistake(file + " holds no " + what);
        }
        return Buffer.buffer(content);
    }

    /** A server would start with another certificate's key, and then fail every handshake. */
    public static KeyCertOptions checkedIdentity(Path certificate, Path key) throws IOException {
        KeyCertOptions identity = identity(certificate, key);
        Vertx vertx = Vertx.vertx(Verticles.options());
        try {
            PublicKey own = CertificateFactory.getInstance("X.509")
                    .generateCertificate(new ByteArrayInputStream(Files.readAllBytes(certificate)))
                    .getPublicKey();
            X509KeyManager keys =
                    (X509KeyManager) identity.getKeyManagerFactory(vertx).getKeyManagers()[0];
            Signature signature =
                    Signature.getInstance(own.getAlgorithm().equals("EC") ? "SHA256withECDSA" : "SHA256withRSA");
            signature.initSign(keys.getPrivateKey(keys.chooseServerAlias(own.getAlgorithm(), null, null)));
            byte[] signed = signature.sign();
            signature.initVerify(own);
            if (!signature.verify(signed)) {
                throw new SignatureException("they do not match");
            }
            return identity;
        } catch (Exception unusable) {
            throw new Mistake(key + " is not the key of the first certificate in " + certificate + " ("
                    + NotReady.describe(unusable) + "): name the pair that was made together");
        } finally {
            vertx.close();
        }
    }

    public static TrustOptions authority(Path certificate) throws IOException {
        return new PemTrustOptions().addCertValue(certificate(certificate));
    }

    /** Without an authority, the system's own are trusted. */
    public static SSLContext clientContext(@Nullable Path authority, @Nullable Path certificate, @Nullable Path key) {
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
