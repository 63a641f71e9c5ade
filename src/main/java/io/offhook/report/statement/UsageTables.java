package io.offhook.report.statement;

import static java.util.stream.Collectors.joining;

import io.offhook.core.billing.UsageLine;
import io.offhook.model.tariff.Bucket;
import io.offhook.model.tariff.RoundingUnit;
import io.offhook.report.table.Report;
import io.offhook.text.Decimals;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Stream;

/** A statement's usage lines, numbered, and the factors behind them. */
final class UsageTables {
    private record Rule(String endOffice, String name, String basis, String authority) {}

    private UsageTables() {}

    static Report minutes(List<UsageLine> lines) {
        return Report.of(
                "Line,End office,Trunk group,Direction,Traffic,Call detail,Usage month,Basis,Calls,Seconds,Minutes,PIU %,PVU %,Interstate,Intrastate,Intrastate VoIP",
                row -> {
                    for (int i = 0; i < lines.size(); i++) {
                        UsageLine usage = lines.get(i);
                        // The statement is headed by its period and carrier.
                        row.add(Stream.of(
                                        Stream.of(i + 1),
                                        usage.key().stream().skip(2),
                                        Stream.of(
                                                usage.sums().calls(),
                                                BigDecimal.valueOf(usage.sums().ms(), 3),
                                                usage.share().minutes(),
                                                usage.split().piu(),
                                                usage.split().pvu()),
                                        Stream.of(Bucket.values()).map(usage::minutesIn))
                                .flatMap(each -> each)
                                .toArray());
                    }
                });
    }

    static Report factors(List<UsageLine> lines) {
        Map<Rule, List<Integer>> numbers = new LinkedHashMap<>();
        for (int i = 0; i < lines.size(); i++) {
            UsageLine usage = lines.get(i);
            UsageLine.Split split = usage.split();
            String tariff = usage.share().tariff();
            for (Rule rule : List.of(
                    new Rule(
                            usage.endOffice(),
                            "Rounding",
                            usage.share().per() == RoundingUnit.END_OFFICE
                                    ? "a usage month's seconds are added up and rounded up to a minute once per end office, and shared among its lines by largest remainder"
                                    : "each line's seconds are rounded up to a minute",
                            Wording.authority(tariff, usage.share().section())),
                    new Rule(
                            usage.endOffice(),
                            "PIU " + split.piu() + "%",
                            Wording.evidence(split.piuEvidence()),
                            Wording.authority(tariff, split.piuSection())),
                    new Rule(
                            usage.endOffice(),
                            "PVU " + Decimals.plain(split.pvu()) + "%",
                            split.pvuEvidence().stream().map(Wording::evidence).collect(joining("; ")),
                            Wording.authority(tariff, split.pvuSection())))) {
                numbers.computeIfAbsent(rule, any -> new ArrayList<>()).add(i + 1);
            }
        }
        return Report.of(
                "End office,Lines,Rule,Basis,Tariff and section",
                row -> numbers.forEach(
                        (rule, own) -> row.add(rule.endOffice, runs(own), rule.name, rule.basis, rule.authority)));
    }

    /** Ascending numbers, as "1-4, 7". */
    private static String runs(List<Integer> numbers) {
        StringJoiner text = new StringJoiner(", ");
        for (int from = 0, to = 0; from < numbers.size(); from = ++to) {
            while (to + 1 < numbers.size() && numbers.get(to + 1) == numbers.get(to) + 1) {
                to++;
            }
            text.add(numbers.get(from) + (to == from ? "" : "-" + numbers.get(to)));
        }
        return text.toString();
    }
}
