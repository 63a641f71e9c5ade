package io.offhook.runtime.feed;

import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import java.util.stream.Stream;

/** Holds a port to its limit of connections. One that has never said anything gives way to a newcomer. One thread. */
public final class Connections<T> {
    private final IntSupplier most;
    private final Consumer<T> evict;
    private final Set<T> silent = new LinkedHashSet<>();
    private final Set<T> active = new HashSet<>();

    public Connections(IntSupplier most, Consumer<T> evict) {
        this.most = most;
        this.evict = evict;
    }

    /** False if there is no room. */
    public boolean admit(T connection) {
        if (active.size() >= most.getAsInt()) {
            return false;
        }
        if (active.size() + silent.size() >= most.getAsInt()) {
            T oldest = silent.iterator().next();
            silent.remove(oldest);
            evict.accept(oldest);
        }
        return silent.add(connection);
    }

    /** False if it was never admitted. */
    public boolean heardFrom(T connection) {
        return silent.remove(connection) ? active.add(connection) : active.contains(connection);
    }

    public void closed(T connection) {
        silent.remove(connection);
        active.remove(connection);
    }

    public List<T> all() {
        return Stream.concat(silent.stream(), active.stream()).toList();
    }

    public String refusal() {
        return "too many connections: the limit is " + most.getAsInt() + " (max_connections)";
    }
}
