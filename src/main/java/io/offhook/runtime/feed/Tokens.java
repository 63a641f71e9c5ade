package io.offhook.runtime.feed;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.offhook.text.Labels;
import io.offhook.text.Mistake;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The secrets that let senders, readers and administrators in. They are never journaled or logged; their names are. */
public final class Tokens {
    public static final Tokens NONE = new Tokens(List.of());

    private static final Logger LOG = LoggerFactory.getLogger(Tokens.class);
    private static final int SHORTEST = 16;
    private static final long LOG_EVERY_NANOS = TimeUnit.SECONDS.toNanos(10);

    private record Token(Role role, String name, byte[] digest) {}

    private final List<Token> tokens;
    private long nextLogNanos = System.nanoTime();
    private long unlogged;

    private Tokens(List<Token> tokens) {
        this.tokens = tokens;
    }

    /** Reads lines of a role, with or without a name behind a slash, and a token. A role may have several. */
    public static Tokens read(String file, String content) {
        List<Token> tokens = new ArrayList<>();
        Set<String> used = new HashSet<>();
        List<String> lines = content.lines().map(String::strip).toList();
        for (int i = 0; i < lines.size(); i++) {
            if (lines.get(i).isEmpty() || lines.get(i).startsWith("#")) {
                continue;
            }
            String[] words = lines.get(i).split("[\\s:=]+", 2);
            String[] holder = words[0].split("/", 2);
            Optional<Role> role = Labels.find(Role.values(), holder[0]);
            if (role.isEmpty() || words.length < 2 || words[1].length() < SHORTEST || !used.add(words[1])) {
                throw new Mistake(
                        file,
                        i + 1,
                        "write send, read or admin, or with a name admin/NAME, then a token of at least " + SHORTEST
                                + " characters that no other line has");
            }
            tokens.add(new Token(role.get(), holder[holder.length - 1], digest(words[1])));
        }
        if (tokens.stream().map(Token::role).distinct().count() < Role.values().length) {
            throw new Mistake(file + " needs a token for each of send, read and admin");
        }
        return new Tokens(tokens);
    }

    public boolean areRequired() {
        return !tokens.isEmpty();
    }

    public boolean isKnown(String token) {
        return find(token).isPresent();
    }

    /** An administrator may also read. */
    public boolean allow(String token, Role needed) {
        return !areRequired()
                || find(token)
                        .filter(known -> known.role == needed || (needed == Role.READ && known.role == Role.ADMIN))
                        .isPresent();
    }

    public Optional<Role> roleOf(String token) {
        return find(token).map(Token::role);
    }

    /** A token without a name goes by its role. */
    public String nameOf(String token) {
        return find(token).map(Token::name).orElse("(no token)");
    }

    /** Logs one refusal every few seconds, so that a flood of them cannot fill the disk. */
    public synchronized void logRefusal(String token, Role needed, String address) {
        if (System.nanoTime() - nextLogNanos < 0) {
            unlogged++;
            return;
        }
        LOG.warn(
                "Refused {} from {}, where the {} token is needed{}",
                isKnown(token)
                        ? "the token of " + Labels.printable(nameOf(token))
                        : token.isEmpty() ? "a request with no token" : "an unknown token",
                address,
                needed,
                unlogged == 0 ? "" : "; " + unlogged + " more were refused since the last such line");
        nextLogNanos = System.nanoTime() + LOG_EVERY_NANOS;
        unlogged = 0;
    }

    private Optional<Token> find(String token) {
        if (tokens.isEmpty()) {
            return Optional.empty();
        }
        byte[] offered = digest(token);
        return tokens.stream()
                .filter(known -> MessageDigest.isEqual(known.digest, offered))
                .findFirst();
    }

    private static byte[] digest(String token) {
        try {
            return MessageDigest.getInstance("SHA-256").digest(token.getBytes(UTF_8));
        } catch (NoSuchAlgorithmException impossible) {
            throw new IllegalStateException(impossible);
        }
    }
}
