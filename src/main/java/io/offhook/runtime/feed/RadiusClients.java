package io.offhook.runtime.feed;

import static java.util.Comparator.comparingInt;

import io.offhook.input.mapped.Mapping;
import io.offhook.input.mapped.Mappings;
import io.offhook.model.network.Addresses;
import io.offhook.model.network.Endpoint;
import io.offhook.text.Mistake;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Who may send RADIUS accounting. Secrets are never journaled or logged. */
public final class RadiusClients {
    /** @param endOffice empty if the mapping finds it */
    record Client(Addresses addresses, String secret, String mapping, String endOffice) {
        @Override
        public String toString() {
            return mapping;
        }
    }

    private final List<Client> clients;

    private RadiusClients(List<Client> clients) {
        this.clients = clients;
    }

    public static RadiusClients read(String file, String content, Mappings mappings) {
        List<Client> clients = new ArrayList<>();
        List<String> lines = content.lines().map(String::strip).toList();
        for (int i = 0; i < lines.size(); i++) {
            String[] words = lines.get(i).split("\\s+", 4);
            if (words[0].isEmpty() || words[0].startsWith("#")) {
                continue;
            }
            if (words.length < 3
                    || mappings.find(words[2])
                            .filter(mapping -> mapping.kind() == Mapping.Kind.BLOCKS)
                            .isEmpty()) {
                throw new Mistake(
                        file,
                        i + 1,
                        "write an address, its secret, a mapping of kind blocks such as cisco or kamailio, and its end office");
            }
            try {
                clients.add(new Client(
                        Addresses.parse(words[0]),
                        words[1],
                        words[2].toLowerCase(Locale.ROOT),
                        words.length > 3 ? words[3] : ""));
            } catch (IllegalArgumentException wrong) {
                throw new Mistake(file, i + 1, String.valueOf(wrong.getMessage()));
            }
        }
        if (clients.isEmpty()) {
            throw new Mistake(file + " lists no client");
        }
        return new RadiusClients(clients);
    }

    Optional<Client> at(Endpoint sender) {
        return clients.stream()
                .filter(client -> client.addresses.fit(sender) != Addresses.NO_FIT)
                .max(comparingInt(client -> client.addresses.fit(sender)));
    }
}
