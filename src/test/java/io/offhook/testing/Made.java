package io.offhook.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.offhook.cli.generate.Generator;
import io.offhook.cli.generate.Profile;
import io.offhook.cli.generate.Totals;
import io.offhook.cli.generate.TrafficFormat;
import io.offhook.config.Configuration;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.LocalDate;
import java.util.List;
import java.util.SortedMap;

/** Generated traffic, with the totals that the generator knows it must come to. */
public record Made(byte[] bytes, SortedMap<Totals.Key, Totals.Total> totals) {
    public static final LocalDate MARCH = LocalDate.of(2026, 3, 1);

    public static Made of(Configuration configuration, TrafficFormat form, long seed, int calls) {
        return of(configuration, form, Profile.days(configuration.network(), seed, calls, MARCH, 30));
    }

    public static Made of(Configuration configuration, TrafficFormat form, Profile profile) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try {
            Totals totals = Generator.write(configuration, profile, form, out);
            return new Made(out.toByteArray(), totals.byKey());
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
    }

    public static SortedMap<Totals.Key, Totals.Total> totalsOf(String usageCsv) {
        return Totals.read("usage", usageCsv.getBytes(UTF_8));
    }

    public List<String> lines() {
        return new String(bytes, UTF_8).lines().toList();
    }
}
