package io.offhook.model.network;

import java.math.BigInteger;

/** A place on the V and H grid. */
public record Coordinates(int v, int h) {
    /** Airline miles by Oklahoma 3.3: the squared distance over ten, rounded up, then its root, rounded up. */
    public int milesTo(Coordinates other) {
        long dv = (long) v - other.v;
        long dh = (long) h - other.h;
        BigInteger squared = BigInteger.valueOf((dv * dv + dh * dh + 9) / 10);
        BigInteger root = squared.sqrt();
        return root.intValue() + (root.pow(2).equals(squared) ? 0 : 1);
    }
}
