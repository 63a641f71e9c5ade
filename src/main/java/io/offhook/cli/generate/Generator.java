package io.offhook.cli.generate;

import io.offhook.config.Configuration;
import io.offhook.input.record.Signal;
import io.offhook.model.call.Times;
import io.offhook.model.network.TrunkGroup;
import io.offhook.text.Mistake;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Iterator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** Writes made-up traffic in the order a switch would send it, flaws included, and keeps the totals it should come to. */
public final class Generator {
    private static final int REPEATED_PER_THOUSAND = 5;
    private static final int JUMBLED_PER_THOUSAND = 100;
    private static final int LONGEST_DELAY_MS = 2000;

    /** From a SUS to its REL. It is shorter than a real timer, so that the circuit is free for its next call. */
    private static final int SUSPENDED_MS = 6000;

    /** One event of a call, or with no signal its record. */
    record Item(
            long dueMs,
            long order,
            MadeUpCall call,
            @Nullable Signal signal,
            long timeMs,
            boolean fromOffice) implements Comparable<Item> {
        @Override
        public int compareTo(Item other) {
            return dueMs == other.dueMs ? Long.compare(order, other.order) : Long.compare(dueMs, other.dueMs);
        }
    }

    interface Sink {
        void write(Item item) throws IOException;

        void flush() throws IOException;
    }

    private final Profile profile;
    private final SplittableRandom flaws;
    private final PriorityQueue<Item> due = new PriorityQueue<>();
    private long items;

    private Generator(Profile profile) {
        this.profile = profile;
        this.flaws = new SplittableRandom(~profile.seed());
    }

    public static Totals write(Configuration configuration, Profile profile, TrafficFormat form, OutputStream out)
            throws IOException {
        return write(
                configuration,
                configuration.network().trunkGroups().stream()
                        .filter(form::carries)
                        .toList(),
                profile,
                form,
                out);
    }

    /** The same profile on the same trunk groups makes the same calls in any form that can carry them all. */
    public static Totals write(
            Configuration configuration, List<TrunkGroup> groups, Profile profile, TrafficFormat form, OutputStream out)
            throws IOException {
        if (groups.isEmpty()) {
            throw new Mistake(
                    "no trunk group can carry this traffic; a capture needs SS7 trunk groups with ANSI point codes, and sip needs some with a far_address");
        }
        CallMaker calls =
                new CallMaker(profile, groups, configuration, form == TrafficFormat.PCAP || form == TrafficFormat.SIP);
        return write(configuration, calls, profile, form, out);
    }

    /** @param calls in the order they are seized */
    static Totals write(
            Configuration configuration,
            Iterator<MadeUpCall> calls,
            Profile profile,
            TrafficFormat form,
            OutputStream out)
            throws IOException {
        Sink sink = form == TrafficFormat.PCAP
                ? new CaptureSink(out)
                : form == TrafficFormat.SIP ? new SipSink(out) : new TextSink(form, out);
        Totals totals = new Totals(configuration.settings().cycle().billDay());
        Generator generator = new Generator(profile);
        while (calls.hasNext()) {
            MadeUpCall call = calls.next();
            generator.writeUntil(call.seizedMs(), sink);
            if (form.isEvents()) {
                generator.addEvents(call, call.suspended() && form != TrafficFormat.SIP);
            } else {
                generator.add(call, null, call.releasedMs(), true);
            }
            if (!form.isEvents() || call.loss() == MadeUpCall.Loss.NONE) {
                totals.add(call);
            }
        }
        generator.writeUntil(Long.MAX_VALUE, sink);
        sink.flush();
        return totals;
    }

    private void writeUntil(long nowMs, Sink sink) throws IOException {
        while (!due.isEmpty() && due.element().dueMs() < nowMs) {
            sink.write(due.remove());
        }
    }

    private void addEvents(MadeUpCall call, boolean suspended) {
        if (call.circuit() < 0) {
            throw new Mistake("trunk group " + call.group().name() + " of "
                    + call.group().office().name()
                    + " has too few circuits for these calls: make fewer, or spread them over more days");
        }
        boolean mf = call.isMf();
        boolean caller = call.originating();
        add(
                call,
                mf ? Signal.SEIZE : Signal.IAM,
                call.loss() == MadeUpCall.Loss.OPENING ? Times.NONE : call.seizedMs(),
                caller);
        add(call, Signal.EXM, call.exitMs(), false);
        add(call, mf ? Signal.WINK : Signal.ACM, call.backwardMs(), !caller);
        add(call, mf ? Signal.ANSWER : Signal.ANM, call.answeredMs(), !caller);
        if (call.loss() != MadeUpCall.Loss.RELEASE) {
            long releasedMs = call.releasedMs() + (suspended ? SUSPENDED_MS : 0);
            boolean byOffice = suspended ? caller : call.releasedByOffice();
            add(call, Signal.SUS, suspended ? call.releasedMs() : Times.NONE, !caller);
            add(call, mf ? Signal.DISCONNECT : Signal.REL, releasedMs, byOffice);
            add(call, mf ? Signal.DISCONNECT : Signal.RLC, releasedMs + (mf ? 400 : 30), !byOffice);
        }
    }

    private void add(MadeUpCall call, @Nullable Signal signal, long timeMs, boolean fromOffice) {
        if (timeMs == Times.NONE) {
            return;
        }
        int luck = profile.flawed() ? flaws.nextInt(1000) : 1000;
        long dueMs = timeMs + (luck < JUMBLED_PER_THOUSAND ? flaws.nextInt(LONGEST_DELAY_MS) : 0);
        due.add(new Item(dueMs, items++, call, signal, timeMs, fromOffice));
        if (luck < REPEATED_PER_THOUSAND) {
            due.add(new Item(dueMs + flaws.nextInt(60_000), items++, call, signal, timeMs, fromOffice));
        }
    }
}
