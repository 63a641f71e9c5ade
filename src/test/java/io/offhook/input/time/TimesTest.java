package io.offhook.input.time;

import static io.offhook.testing.Texts.damaged;
import static io.offhook.testing.Texts.loaded;
import static io.offhook.testing.Texts.oneOf;
import static io.offhook.testing.Texts.someOf;
import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.input.cell.RowText;
import io.offhook.input.cell.Span;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongSupplier;
import java.util.function.ToLongFunction;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** A time that {@code java.time} has written is read back, however quickly. */
class TimesTest {
    private static final int ROUNDS = 6000;

    /** The clocks of Denver go back within a day of this. */
    private static final Instant START = Instant.parse("2026-10-31T20:00:00Z");

    private final Random random = new Random(1);
    private final RowText text = new RowText();

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "uuuu-MM-dd'T'HH:mm:ss||SECONDS",
                "uuuu-MM-dd HH:mm:ss.SSSXXX|Asia/Kolkata|MILLIS",
                "uuuu-MM-dd'T'HH:mm:ss.SSSX|UTC|MILLIS",
                "uuuu-MM-dd HH:mm:ss.SSSSSSx|America/Denver|MILLIS",
                "MM/dd/uuuu hh:mm:ss a||SECONDS",
                "M/d/uu H:mm:ss||SECONDS",
                "uuuuMMddHHmmss.SSS||MILLIS",
                "uuuuMMdd'T'HHmmssX|UTC|SECONDS",
                "HH:mm:ss.SSS z EEE MMM d uuuu|America/Denver|MILLIS",
                "EEE MMM ppd HH:mm:ss uuuu||SECONDS",
                "MMM d uuuu HH:mm:ss z|America/New_York|SECONDS",
                "d-MMM-uu h:mm:ss a||SECONDS"
            })
    void shouldReadFormsThatWereNotDeclared(String pattern, ZoneId zone, ChronoUnit precision) {
        check(pattern, zone, precision, value -> TimeForms.read(value, false));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "dd.MM.uuuu HH:mm:ss||SECONDS",
                "yyMMddHHmmssSSS||MILLIS",
                "dd-MMM-yy hh.mm.ss.SSSSSS a||MILLIS",
                "EEE, d MMM uuuu HH:mm:ss Z|America/Denver|SECONDS",
                "ss mm HH dd MM uuuu z|America/Denver|SECONDS",
                "uuuu/DDD HH:mm||MINUTES",
                "uuuu-MM-dd HH:mm:ss XXX VV|America/Denver|SECONDS"
            })
    void shouldReadAMappingsFormat(String pattern, ZoneId zone, ChronoUnit precision) {
        check(pattern, zone, precision, new TimeFormat(pattern)::read);
    }

    private void check(String pattern, ZoneId zone, ChronoUnit precision, ToLongFunction<String> general) {
        DateTimeFormatter writer = DateTimeFormatter.ofPattern(pattern, Locale.US);
        AtomicInteger asked = new AtomicInteger();
        LearntTimes learnt = new LearntTimes(value -> {
            asked.incrementAndGet();
            return general.applyAsLong(value);
        });
        for (int round = 0; round < ROUNDS; round++) {
            ZonedDateTime time = nextTime().truncatedTo(precision).atZone(zone == null ? ZoneOffset.UTC : zone);
            long expected = Stamp.of(time.toInstant().toEpochMilli(), zone == null);
            long span = loaded(text, "").add(writer.format(time));

            assertThat(learnt.read(text.bytes(), span)).as(writer.format(time)).isEqualTo(expected);
            assertThat(new IsoTime().read(text.bytes(), Span.from(span), Span.to(span)))
                    .isIn(expected, Stamp.UNREAD);
        }
        assertThat(asked.get()).isLessThan(ROUNDS / 10);
        for (int round = 0; round < ROUNDS / 3; round++) {
            String value = damaged(
                    writer.format(nextTime().atZone(zone == null ? ZoneOffset.UTC : zone)), "0~1~6~9~:~ ~x~", random);
            long span = loaded(text, "").add(value);

            assertThat(learnt.read(text.bytes(), span)).as(value).isEqualTo(orUnread(() -> general.applyAsLong(value)));
        }
    }

    @ParameterizedTest
    @CsvSource({"epoch-s, 1000, ''", "epoch-ms, 1, ''", "epoch-us, 1, 789", "epoch-s, 1000, .000"})
    void shouldReadEpochTimes(String format, long unitMs, String tail) {
        LearntTimes declared = new LearntTimes(new TimeFormat(format)::read);
        LearntTimes undeclared = new LearntTimes(value -> TimeForms.read(value, false));
        for (int round = 0; round < ROUNDS; round++) {
            long units = nextTime().toEpochMilli() / unitMs;
            long span = loaded(text, "").add(units + tail);

            assertThat(declared.read(text.bytes(), span)).isEqualTo(Stamp.of(units * unitMs, false));
            assertThat(undeclared.read(text.bytes(), span)).isEqualTo(Stamp.of(units * unitMs, false));
        }
    }

    @ParameterizedTest
    @EnumSource
    void shouldReadDurationsInPlaceAsDecimalArithmeticDoes(DurationUnit unit) {
        DurationReader reader = new DurationReader(unit, text);
        for (int round = 0; round < ROUNDS; round++) {
            String value = oneOf("0~7~59~.", random) + someOf("0~3~99~123456~.~:~,", 4, random);
            long span = loaded(text, "").add(value);

            assertThat(orUnread(() -> reader.read(span))).as(value).isEqualTo(orUnread(() -> unit.read(value)));
        }
    }

    private Instant nextTime() {
        return START.plusMillis(random.nextInt(30 * 3_600_000));
    }

    private static long orUnread(LongSupplier reading) {
        try {
            return reading.getAsLong();
        } catch (IllegalArgumentException unread) {
            return Stamp.UNREAD;
        }
    }
}
