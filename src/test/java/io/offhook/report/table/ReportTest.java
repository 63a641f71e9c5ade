package io.offhook.report.table;

import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.testing.Core;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ReportTest {
    @Test
    void shouldWorkOutNoRowBeyondAPage() {
        List<Integer> made = new ArrayList<>();
        Report numbers = Report.of(
                "n",
                row -> IntStream.range(0, 100).forEach(n -> {
                    made.add(n);
                    row.add(n);
                }));
        assertThat(Core.columns(numbers.page(3, 2), "n")).containsExactly("3", "4");
        assertThat(made).hasSize(5);
        assertThat(Core.columns(numbers.page(98, Long.MAX_VALUE), "n")).containsExactly("98", "99");
    }
}
