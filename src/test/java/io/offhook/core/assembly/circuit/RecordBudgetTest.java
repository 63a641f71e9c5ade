package io.offhook.core.assembly.circuit;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class RecordBudgetTest {
    private final RecordBudget budget = new RecordBudget(1000);
    private final CircuitMemory books = CircuitMemory.owning(0, 1000, budget);

    @Test
    void shouldLendWhatTheBooksLeaveAndNeverLetBothHaveIt() {
        try (CircuitMemory correction = CircuitMemory.borrowing(0, 100, budget)) {
            books.add(0, 150);
            correction.add(0, 700);
            assertThat(List.of(books.hasTooManyRecords(), correction.hasTooManyRecords()))
                    .containsExactly(false, false);

            books.add(0, 251);
            assertThat(List.of(books.hasTooManyRecords(), correction.hasTooManyRecords()))
                    .containsExactly(true, true);
        }
        books.add(0, 599);
        assertThat(books.hasTooManyRecords()).isFalse();
    }
}
