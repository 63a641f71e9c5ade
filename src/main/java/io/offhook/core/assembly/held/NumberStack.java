package io.offhook.core.assembly.held;

import java.util.Arrays;

/** Numbers of rows, cells or slabs, last in and first out. */
public final class NumberStack {
    private int[] numbers = new int[16];
    private int size;

    public int size() {
        return size;
    }

    public void push(int number) {
        numbers = size < numbers.length ? numbers : Arrays.copyOf(numbers, size * 2);
        numbers[size++] = number;
    }

    public int pop() {
        return numbers[--size];
    }
}
