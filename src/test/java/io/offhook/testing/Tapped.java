package io.offhook.testing;

import io.offhook.cli.generate.Totals;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Seeded calls on PHX's trunk group 1 as a perfect tap hears them.
 *
 * @param lasted each call's measured time in milliseconds, by its calling number
 */
public record Tapped(List<Captures.Packet> packets, Map<String, Long> lasted) {
    /** A release is completed within this. */
    public static final int CLEARING_MS = 80;

    private record Message(long afterMs, boolean fromOffice, int circuit, String hex) {}

    /** @param idleMs how long a circuit may rest between calls */
    public static Tapped of(Random random, int circuits, int callsEach, int idleMs, Predicate<String> filter) {
        List<Message> messages = new ArrayList<>();
        Map<String, Long> lasted = new HashMap<>();
        for (int circuit = 1; circuit <= circuits; circuit++) {
            long atMs = 0;
            for (int call = 0; call < callsEach; call++) {
                int serial = lasted.size();
                String calling = (201 + serial / 100) + "55501%02d".formatted(serial % 100);
                boolean out = random.nextBoolean();
                boolean answered = random.nextInt(5) > 0;
                boolean officeReleases = answered ? random.nextBoolean() : out;
                long seizedMs = atMs + 400 + random.nextInt(idleMs);
                long answerMs = seizedMs + 1500 + random.nextInt(9000);
                long releasedMs = answerMs + 1000 + random.nextInt(120_000);
                atMs = releasedMs + 10 + random.nextInt(CLEARING_MS - 10);
                messages.add(new Message(
                        seizedMs,
                        out,
                        circuit,
                        Captures.iam("03", "6025550102", "0a" + Captures.number("03", calling))));
                messages.add(new Message(seizedMs + 50 + random.nextInt(400), !out, circuit, Captures.ACM));
                if (answered) {
                    messages.add(new Message(answerMs, !out, circuit, Captures.ANM));
                }
                messages.add(new Message(releasedMs, officeReleases, circuit, Captures.REL));
                messages.add(new Message(atMs, !officeReleases, circuit, Captures.RLC));
                lasted.put(calling, out ? releasedMs - seizedMs : answered ? releasedMs - answerMs : 0);
            }
        }
        messages.sort(Comparator.comparingLong(Message::afterMs));
        Captures capture = new Captures(Captures.Framing.M3UA);
        messages.forEach(
                message -> capture.add(message.afterMs(), message.fromOffice(), message.circuit(), message.hex()));
        return new Tapped(
                IntStream.range(0, messages.size())
                        .filter(i -> filter.test(messages.get(i).hex()))
                        .mapToObj(capture.packets()::get)
                        .toList(),
                lasted);
    }

    public static Tapped busy(Random random) {
        return of(random, 30, 10, 20_000, any -> true);
    }

    public static byte[] pcap(List<Captures.Packet> packets) {
        return Captures.of(1, packets).pcap();
    }

    public List<Captures.Packet> where(Predicate<Captures.Packet> heard) {
        return packets.stream().filter(heard).toList();
    }

    /** As in a usage report: calls, then seconds. */
    public Totals.Total total() {
        return new Totals.Total(
                lasted.size(),
                lasted.values().stream().mapToLong(Long::longValue).sum());
    }
}
