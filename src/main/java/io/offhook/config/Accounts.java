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
import io.offhook.text.Table;
import io.offhook.text.TypedValues;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Retail customers by billing number. With none, retail toll is off. */
public final class Accounts {
    public static final Accounts NONE = new Accounts(Map.of());

    /**
     * @param carrier if not {@link Carrier#NONE}, calls over any other carrier are not the Company's to bill
     */
    public record Account(String name, TollTariff tariff, String plan, int carrier) {}

    private final Map<Long, Account> byNumber;

    private Accounts(Map<Long, Account> byNumber) {
        this.byNumber = byNumber;
    }

    public static Accounts read(String file, byte[] content, List<TollTariff> tariffs) {
        Map<String, TollTariff> byId = tariffs.stream().collect(Collectors.toMap(TollTariff::id, tariff -> tariff));
        Map<Long, Account> byNumber = new HashMap<>();
        Map<String, List<String>> terms = new HashMap<>();
        for (Table.Row row :
                Table.read(file, content, List.of("billing_number", "account", "tariff", "plan"), List.of("carrier"))) {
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
            if (!terms.computeIfAbsent(account.name(), name -> List.of(tariff.id(), plan))
                    .equals(List.of(tariff.id(), plan))) {
                throw row.mistake("plan", "an earlier row gives this account another tariff or plan: give it one");
            }
            if (byNumber.put(row.required("billing_number", Accounts::number), account) != null) {
                throw row.mistake("billing_number", "this billing_number is listed twice: remove one row");
            }
        }
        return new Accounts(byNumber);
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

    /** One entry for each account. */
    public Collection<Account> all() {
        return byNumber.values().stream()
                .collect(Collectors.toMap(Account::name, account -> account, (one, same) -> one))
                .values();
    }

    /** Who pays for an answered call: the caller of an ordinary one, or the owner of the toll-free number it reached. */
    public @Nullable Account payer(CallRecord call, Traffic traffic, int carrier) {
        Setup setup = call.setup;
        if (byNumber.isEmpty() || call.answeredMs == Times.NONE || traffic != Traffic.STANDARD) {
            return null;
        }
        Account account;
        if (setup.direction == Direction.ORIGINATING) {
            account = byNumber.getOrDefault(setup.chargeNumber, byNumber.get(setup.calling));
        } else {
            long reached = setup.dialed == PhoneNumber.BLANK ? setup.called : setup.dialed;
            account = AreaCodes.isTollFree(PhoneNumber.areaCode(reached)) ? byNumber.get(reached) : null;
        }
        return account != null && (account.carrier() == Carrier.NONE || account.carrier() == carrier) ? account : null;
    }
}
