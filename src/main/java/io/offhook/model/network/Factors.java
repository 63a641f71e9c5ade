package io.offhook.model.network;

import static java.util.Comparator.comparing;
import static java.util.Comparator.comparingInt;
import static java.util.stream.Collectors.groupingBy;

import io.offhook.model.call.Carrier;
import io.offhook.model.call.Direction;
import io.offhook.model.call.States;
import io.offhook.model.call.Traffic;
import io.offhook.model.tariff.Rules;
import io.offhook.text.Labels;
import io.offhook.text.Mistake;
import io.offhook.text.Table;
import io.offhook.text.TypedValues;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The PIU and PVU figures on file, and which of them governs a bill. */
public final class Factors {
    /** The rows that revise one another. */
    private record Series(FactorKind kind, Factor.Scope scope) {}

    public static final Table.Columns COLUMNS =
            Table.Columns.of("factor,percent,received", "carrier,state,end_office,trunk_group,direction,traffic");

    private static final Comparator<Factor> STRONGEST_FIRST = comparingInt(
                    (Factor factor) -> factor.scope().narrowness())
            .thenComparing(Factor::received)
            .reversed();

    private final List<Factor> all;
    private final Map<Factor, Factor> revised = new HashMap<>();
    private final Map<Party, List<Factor>> byParty;

    /** The carrier and end office that a row names, either of which may be none. */
    private record Party(int carrier, String endOffice) {}

    public Factors(List<Factor> rows) {
        this.all = rows.stream().sorted(STRONGEST_FIRST).toList();
        this.byParty = all.stream()
                .collect(groupingBy(
                        row -> new Party(row.scope().carrier(), row.scope().endOffice())));
        Map<Series, Factor> latest = new HashMap<>();
        for (Factor row : rows.stream().sorted(comparing(Factor::received)).toList()) {
            Factor before = latest.put(new Series(row.kind(), row.scope()), row);
            if (before != null && !before.received().equals(row.received())) {
                revised.put(row, before);
            } else if (before != null) {
                throw new Mistake(
                        row.file(),
                        row.line(),
                        "line " + before.line() + " gives this factor for the same scope and day: remove one of them");
            }
        }
    }

    public static Factors read(String file, byte[] content, Network network) {

        return new Factors(Table.read(file, content, COLUMNS).stream()
                .map(row -> factor(row, network))
                .toList());
    }

    private static Factor factor(Table.Row row, Network network) {
        FactorKind kind = row.requiredChoice("factor", FactorKind.values());
        BigDecimal percent = row.required("percent", TypedValues::percent).stripTrailingZeros();
        if (percent.scale() > 0 && (kind == FactorKind.PIU_REPORTED || kind == FactorKind.PIU_ORDERED)) {
            throw row.mistake("percent", "a PIU is a whole number: round " + percent.toPlainString());
        }
        EndOffice office = network.office(row.text("end_office"));
        if (office == null && !row.text("end_office").isEmpty()) {
            throw row.mistake(
                    "end_office",
                    "end_office " + Labels.quote(row.text("end_office")) + " is not in end-offices.csv: correct it");
        }
        String group = Network.canonical(row.text("trunk_group"));
        List<EndOffice> offices = office == null ? network.offices() : List.of(office);
        if (!group.isEmpty() && offices.stream().allMatch(each -> network.trunkGroup(each, group) == null)) {
            throw row.mistake(
                    "trunk_group", "trunk_group " + Labels.quote(group) + " is not in trunk-groups.csv: correct it");
        }
        Factor.Scope scope = new Factor.Scope(
                row.optional("carrier", Carrier::parse).orElse(Carrier.NONE),
                row.optional("state", States::parse).orElse(""),
                office == null ? "" : office.name(),
                group,
                row.choice("direction", Direction.values()).orElse(null),
                row.choice("traffic", Traffic.values()).orElse(null));
        return new Factor(kind, percent, row.required("received", TypedValues::date), scope, row.file(), row.line());
    }

    public List<Factor> all() {
        return all;
    }

    /** The earlier row of the same kind and scope that a row revises. */
    public Optional<Factor> revisedBy(Factor row) {
        return Optional.ofNullable(revised.get(row));
    }

    /** The rows that could apply to a carrier at an office and are in force for a bill, the strongest first. */
    public List<Factor> inForce(int carrier, EndOffice office, Rules.Piu rule, LocalDate billDate) {
        return Stream.of(carrier, Carrier.NONE)
                .flatMap(named -> Stream.of(new Party(named, office.name()), new Party(named, "")))
                .flatMap(party -> byParty.getOrDefault(party, List.of()).stream())
                .filter(row -> !billDate.isBefore(firstBill(row, rule)))
                .sorted(STRONGEST_FIRST)
                .toList();
    }

    private LocalDate firstBill(Factor row, Rules.Piu rule) {
        if (rule.quarterly() && row.kind() == FactorKind.PIU_REPORTED && revised.containsKey(row)) {
            return rule.filing().deadlineFrom(row.received()).plusMonths(1).withDayOfMonth(1);
        }
        return row.received().plusDays(1);
    }
}
