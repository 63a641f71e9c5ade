package io.offhook.cli.replay;

import static java.util.stream.Collectors.joining;

import io.offhook.runtime.node.NotReady;
import java.io.IOException;
import java.util.Objects;
import java.util.stream.Stream;

/** Puts a failure to reach a server into plain words, where TLS is the likely cause. */
final class TlsAdvice {
    private TlsAdvice() {}

    static String on(String server, IOException failure) {
        String said = Stream.<Throwable>iterate(failure, Objects::nonNull, Throwable::getCause)
                .map(Throwable::toString)
                .collect(joining(" "));
        boolean hungUp = said.matches("(?s).*(received no bytes|Connection reset|Broken pipe|EOF).*");
        if (said.contains("validity check failed")) {
            return "the certificate of " + server + " has expired or is not valid yet: renew it, or check the clocks";
        }
        if (said.contains("PKIX")) {
            return "the certificate of " + server + " is not trusted here: give its authority's with --ca";
        }
        if (said.contains("subject alternative") || said.contains("No name matching")) {
            return "the certificate of " + server + " is for another name: use that name in the server's address";
        }
        if (said.contains("plaintext")) {
            return server + " does not use TLS: write http:// in its address";
        }
        if (said.contains("bad_certificate")
                || said.contains("certificate_required")
                || (hungUp && server.startsWith("https"))) {
            return server
                    + " closed the connection: if it asks for a client certificate, give one with --cert and --key";
        }
        return hungUp
                ? server + " closed the connection without an answer: if it uses TLS, write https:// in its address"
                : NotReady.describe(failure);
    }
}
