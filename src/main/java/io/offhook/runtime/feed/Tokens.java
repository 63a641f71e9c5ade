package io.offhook.runtime.feed;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.offhook.text.Labels;
import io.offhook.text.Mistake;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The secrets that let senders, readers and administrators in. They are never journaled or logged. */
public final class Tokens {
    public static final Tokens NONE = new Tokens(Map.of());

    private static final int SHORTEST = 16;

    private final Map<Role, List<byte[]>> digests;

    private Tokens(Map<Role, List<byte[]>> digests) {
        this.digests = digests;
    }

    /** Reads lines of a role and a token. A role may have several, so that one can be replaced without a gap. */
    public static Tokens read(String file, String content) {
        Map<Role, List<byte[]>> digests = new EnumMap<>(Role.class);
        Set<String> used = new HashSet<>();
        List<String> lines = content.lines().map(String::strip).toList();
        for (int i = 0; i < lines.size(); i++) {
            if (lines.get(i).isEmpty() || lines.get(i).startsWith("#")) {
                continue;
            }
            String[] words = lines.get(i).split("[\\s:=]+", 2);
            Optional<Role> role = Labels.find(Role.values(), words[0]);
            if (role.isEmpty() || words.length < 2 || words[1].length() < SHORTEST || !used.add(words[1])) {
                throw new Mistake(
                        file,
                        i + 1,
                        "write send, read or admin, then a token of at least " + SHORTEST
                                + " characters that no other line has");
            }
            digests.computeIfAbsent(role.get(), key -> new ArrayList<>()).add(digest(words[1]));
        }
        if (digests.size() < Role.values().length) {
            throw new Mistake(file + " needs a token for each of send, read and admin");
        }
        return new Tokens(digests);
    }

    public boolean areRequired() {
        return !digests.isEmpty();
    }

    public boolean isKnown(String token) {
        return Arrays.stream(Role.values()).anyMatch(role -> holds(token, role));
    }

    /** An administrator may also read. */
    public boolean allow(String token, Role needed) {
        return !areRequired() || holds(token, needed) || (needed == Role.READ && holds(token, Role.ADMIN));
    }

    private boolean holds(String token, Role role) {
        byte[] offered = digest(token);
        return digests.getOrDefault(role, List.of()).stream().anyMatch(known -> MessageDigest.isEqual(known, offered));
    }

    private static byte[] digest(String token) {
        try {
            return MessageDigest.getInstance("SHA-256").digest(token.getBytes(UTF_8));
        } catch (NoSuchAlgorithmException impossible) {
            throw new IllegalStateException(impossible);
        }
    }
}
