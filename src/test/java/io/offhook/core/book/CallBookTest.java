package io.offhook.core.book;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.config.Configuration;
import io.offhook.core.measure.CellKey;
import io.offhook.core.state.SharedState;
import io.offhook.input.chunk.LoadDay;
import io.offhook.input.record.CallRecord;
import io.offhook.model.call.Direction;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.call.Times;
import io.offhook.store.MemoryStore;
import io.offhook.store.Store;
import io.offhook.testing.Networks;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CallBookTest {
    private static final int DAY = 20_514;
    private static final Configuration CONFIGURATION = Networks.small().read();

    private final Store store = new MemoryStore();
    private final BookWriter writer = new BookWriter(store::put, () -> "test");
    private final Shelf shelf = new Shelf(DAY, YearMonth.of(2026, 3), CONFIGURATION.fingerprint(), 0, Shelf.Kind.USUAL);

    CallBookTest() {
        store.put(
                SharedState.CONFIGURATION + CONFIGURATION.fingerprint(),
                CONFIGURATION.files().toBytes());
    }

    private static long number(Random random, boolean isOdd) {
        List<String> odd = List.of("", "011442079460123", "anonymous", "06025550101", "5550101", "911");
        return PhoneNumber.parse(
                isOdd && random.nextInt(4) == 0
                        ? odd.get(random.nextInt(odd.size()))
                        : "60255501%02d".formatted(random.nextInt(100)));
    }

    /** An odd one has values from all over each field's range, so that columns of every width come about. */
    private static BookRow row(Random random, int index, boolean isOdd) {
        LongSupplier spread = () -> isOdd ? random.nextLong() >> (20 + random.nextInt(44)) : random.nextInt(100_000);
        BookRow row = new BookRow()
                .of(
                        new Place(
                                1 + index / 700,
                                index % 700,
                                "file" + random.nextInt(2),
                                Math.abs(spread.getAsLong()),
                                new LoadDay(7, DAY)),
                        Fate.MEDIATED,
                        DAY,
                        BookRow.Form.CALL);
        CallRecord call = row.call;
        call.setup.direction = Direction.values()[random.nextInt(2)];
        call.setup.calling = number(random, isOdd);
        call.setup.called = number(random, isOdd);
        call.setup.lrn = isOdd ? number(random, true) : PhoneNumber.BLANK;
        call.circuit = isOdd ? random.nextLong() : random.nextBoolean() ? CallRecord.NO_CIRCUIT : random.nextInt(24);
        call.seizedMs = DAY * Times.DAY_MS + spread.getAsLong();
        call.answeredMs = random.nextBoolean() ? Times.NONE : call.seizedMs + spread.getAsLong();
        call.releasedMs = call.seizedMs + spread.getAsLong();
        byte[] id = ("é" + spread.getAsLong()).getBytes(UTF_8);
        call.idLiesAt(id, 0, random.nextBoolean() ? id.length : 0);
        row.carrier = random.nextInt(10_001) - 1;
        row.cell = CellKey.of(0, DAY, random.nextInt(2), Math.max(0, row.carrier), call.setup.direction.ordinal() << 4);
        row.isAccess = true;
        return row.adding(
                isOdd ? random.nextInt(3) - 1 : 1, isOdd ? spread.getAsLong() : call.releasedMs - call.seizedMs);
    }

    private static String told(BookRow row) {
        CallRecord call = row.call;
        return List.of(
                        row.place,
                        row.fate,
                        row.cell,
                        row.carrier,
                        row.calls,
                        row.ms,
                        call.id(),
                        call.circuit,
                        call.setup.direction,
                        call.setup.calling,
                        call.setup.called,
                        call.setup.lrn,
                        call.seizedMs,
                        call.answeredMs,
                        call.releasedMs)
                .toString();
    }

    private List<String> standing(long number) {
        writer.flush();
        CallBook book = new CallBook(store);
        book.narrowTo(number);
        List<String> rows = new ArrayList<>();
        book.forEachStanding(book.blocks(DAY), (any, row) -> true, (any, row) -> rows.add(told(row)));
        return rows;
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void shouldGiveBackTheRowsThatStandAndFindThemByNumber(boolean isOdd) {
        Random random = new Random(1);
        List<BookRow> rows = IntStream.range(0, 9000)
                .mapToObj(index -> row(random, index, isOdd))
                .collect(Collectors.toList());
        rows.forEach(row -> writer.add(shelf, row));
        rows.removeIf(row -> {
            row.isReversal = random.nextInt(3) == 0;
            if (row.isReversal) {
                writer.add(shelf.postedBy(1), row);
            }
            return row.isReversal;
        });

        assertThat(standing(PhoneNumber.BLANK))
                .isEqualTo(rows.stream().map(CallBookTest::told).toList());
        for (String typed : List.of("6025550101", "011442079460123", "4805550199")) {
            long number = PhoneNumber.bare(PhoneNumber.parse(typed));
            assertThat(standing(number))
                    .isEqualTo(rows.stream()
                            .filter(row -> LongStream.of(
                                            row.call.setup.calling, row.call.setup.called, row.call.setup.lrn)
                                    .anyMatch(each -> PhoneNumber.bare(each) == number))
                            .map(CallBookTest::told)
                            .toList());
        }
    }

    @Test
    void shouldCancelMoreReversalsThanItHoldsAtOnce() {
        BookRow row = row(new Random(1), 0, false);
        int rows = 900_000;
        for (boolean isReversal : List.of(false, true)) {
            for (int index = 0; index < rows; index++) {
                row.place = new Place(1 + index / 700, index % 700, "file", index, new LoadDay(7, DAY));
                row.isReversal = isReversal;
                if (!isReversal || index % 1000 != 0) {
                    writer.add(shelf, row);
                }
            }
        }

        assertThat(standing(PhoneNumber.BLANK)).hasSize(rows / 1000).doesNotHaveDuplicates();
    }
}
