package io.offhook.config;

import static java.util.Objects.requireNonNull;

import io.offhook.input.record.CallRecord;
import io.offhook.input.record.Setup;
import io.offhook.model.call.Carrier;
import io.offhook.model.call.Direction;
import io.offhook.model.call.PhoneNumber;
import io.offhook.model.call.Times;
import io.offhook.model.call.Traffic;
import io.offhook.model.network.AreaCodes;
import io.offhook.model.network.Dated;
import io.offhook.text.Table;
import io.offhook.text.TypedValues;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Retail customers by billing number. With none, retail toll is off. */
public final class Accounts {
    static final Table.Columns COLUMNS = Table.Columns.of("billing_number,account,tariff,plan", "carrier,from,until");

    public static final Accounts NONE = new Accounts(Map.of(), Map.of());

    /**
     * @param carrier if not {@link Carrier#NONE}, calls over any other carrier are not the Company's to bill
     */
    public record Account(String name, TollTariff tariff, String plan, int carrier) {}

    private final Map<Long, Dated<Account>> byNumber;
    private final Map<Account, List<Dated.Days>> daysOf;

    private Accounts(Map<Long, Dated<Account>> byNumber, Map<Account, List<Dated.Days>> daysOf) {
        this.byNumber = byNumber;
        this.daysOf = daysOf;
    }

    public static Accounts read(String file, byte[] content, List<TollTariff> tariffs) {
        Map<String, TollTariff> byId = tariffs.stream().collect(Collectors.toMap(TollTariff::id, tariff -> tariff));
        Map<Long, Dated<Account>> byNumber = new HashMap<>();
        Map<String, Map<Dated.Days, List<String>>> terms = new HashMap<>();
        Map<Account, List<Dated.Days>> daysOf = new HashMap<>();
        for (Table.Row row : Table.read(file, content, COLUMNS)) {
            TollTariff tariff = requireNonNull(byId.get(
                    row.requiredChoice("tariff", byId.keySet().stream().sorted().toArray(String[]::new))));
            String plan = row.requiredChoice(
                    "plan",
                    tariff.plans().stream()
                            .map(TollTariff.Plan::name)
                            .distinct()
                            .toArray(String[]::new));
            Account account = new Account(
                    row.required("account"),
                    tariff,
                    plan,
                    row.optional("carrier", Carrier::parse).orElse(Carrier.NONE));
            Dated.Days days = Dated.Days.read(row);
            Map<Dated.Days, List<String>> earlier = terms.computeIfAbsent(account.name(), name -> new HashMap<>());
            if (earlier.entrySet().stream()
                    .anyMatch(each ->
                            each.getKey().overlaps(days) && !each.getValue().equals(List.of(tariff.id(), plan)))) {
                throw row.mistake("plan", "an earlier row gives this account another tariff or plan: give it one");
            }
            earlier.put(days, List.of(tariff.id(), plan));
            daysOf.computeIfAbsent(account, any -> new ArrayList<>()).add(days);
            if (!byNumber.computeIfAbsent(row.required("billing_number", Accounts::number), any -> new Dated<>())
                    .add(days, account)) {
                throw row.mistake(
                        "billing_number",
                        "this billing_number is listed twice: remove one row, or give them from and until days that do not overlap");
            }
        }
        return new Accounts(byNumber, daysOf);
    }

    private static long number(String typed) {
        long number = PhoneNumber.parse(typed);
        if (PhoneNumber.areaCode(number) == 0) {
            throw new IllegalArgumentException(
                    TypedValues.isRounded(typed)
                            ? "a spreadsheet has rounded it; format the column as text"
                            : "write ten digits");
        }
        return number;
    }

    public boolean isEmpty() {
        return byNumber.isEmpty();
    }

    /** Each account that has any of some days, on the terms of the last of them. */
    public Collection<Account> during(Dated.Days days) {
        Map<String, Account> latest = new HashMap<>();
        daysOf.entrySet().stream()
                .flatMap(each -> each.getValue().stream()
                        .filter(days::overlaps)
                        .map(own -> Map.entry(own.until(), each.getKey())))
                .sorted(Map.Entry.comparingByKey())
                .forEach(each -> latest.put(each.getValue().name(), each.getValue()));
        return latest.values();
    }

    private @Nullable Account of(long number, int day) {
        Dated<Account> rows = byNumber.get(number);
        return rows == null ? null : rows.on(day);
    }

    /** Who pays for an answered call: the local party of an ordinary one, or the owner of the toll-free number it reached. */
    public @Nullable Account payer(CallRecord call, Traffic traffic, int carrier, int day) {
        Setup setup = call.setup;
        if (byNumber.isEmpty() || call.answeredMs == Times.NONE || traffic != Traffic.STANDARD) {
            return null;
        }
        Account account;
        if (setup.direction == Direction.ORIGINATING) {
            account = of(setup.localParty(), day);
        } else {
            long reached = setup.dialedOrCalled();
            account = AreaCodes.isTollFree(PhoneNumber.areaCode(reached)) ? of(reached, day) : null;
        }
        return account != null && (account.carrier() == Carrier.NONE || account.carrier() == carrier) ? account : null;
    }
}
