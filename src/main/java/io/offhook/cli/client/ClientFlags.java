package io.offhook.cli.client;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import io.offhook.cli.option.DefaultPorts;
import io.offhook.cli.option.Pem;
import io.offhook.cli.replay.ApiClient;
import io.offhook.cli.replay.Credentials;
import io.offhook.text.Labels;
import io.offhook.text.Mistake;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of every command that talks to a server. Tokens come from files or the environment, never from arguments. */
public final class ClientFlags {
    @Option(
            names = "--server",
            paramLabel = "URL",
            defaultValue = "${env:OFFHOOK_SERVER:-http://127.0.0.1:" + DefaultPorts.HTTP_PORT + "}",
            description = "Default: OFFHOOK_SERVER, or http://127.0.0.1:" + DefaultPorts.HTTP_PORT + ".")
    public String server;

    @Option(
            names = "--token-file",
            paramLabel = "FILE",
            description = "A file that holds the token. Default: OFFHOOK_TOKEN.")
    @Nullable
    public Path tokenFile;

    @Option(names = "--ca", paramLabel = "PEM", description = "Trust this authority for TLS.")
    @Nullable
    Path authority;

    @Option(names = "--cert", paramLabel = "PEM", description = "A client certificate.")
    @Nullable
    Path certificate;

    @Option(names = "--key", paramLabel = "PEM", description = "The client certificate's key.")
    @Nullable
    Path key;

    public ApiClient client() throws IOException {
        URI address =
                address("--server", server.contains("://") ? server : "http://" + server, List.of("http", "https"));
        return new ApiClient(address, credentials(address, tokenFile));
    }

    public Credentials credentials(URI address, @Nullable Path file) throws IOException {
        String token = file == null ? requireNonNullElse(System.getenv("OFFHOOK_TOKEN"), "") : Files.readString(file);
        if (!token.strip().matches("[!-~]*")) {
            throw new Mistake("a token is one word of ASCII: put nothing else in its file");
        }
        boolean secure = "https".equals(address.getScheme()) || "tls".equals(address.getScheme());
        return new Credentials(token.strip(), secure ? Pem.clientContext(authority, certificate, key) : null);
    }

    public static URI address(String option, String typed, List<String> schemes) {
        try {
            URI address = new URI(typed);
            if (address.getHost() != null && schemes.contains(String.valueOf(address.getScheme()))) {
                return address;
            }
        } catch (URISyntaxException malformed) {
            // The message below covers this too.
        }
        throw new Mistake(option + " is " + Labels.quote(typed) + ": write "
                + schemes.stream().map(scheme -> scheme + "://HOST:PORT").collect(joining(" or ")));
    }
}
