package io.offhook.core.circuit;

import java.util.Arrays;

/** Row numbers, last in and first out. */
final class RowStack {
    private int[] rows = new int[16];
    private int size;

    int size() {
        return size;
    }

    void push(int row) {
        rows = size < rows.length ? rows : Arrays.copyOf(rows, size * 2);
        rows[size++] = row;
    }

    int pop() {
        return rows[--size];
    }
}
