package io.offhook.config;

import static java.util.Comparator.comparingInt;

import io.offhook.text.TypedValues;
import io.offhook.text.YamlMap;
import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A retail long-distance tariff.
 *
 * @param roundEachCallDown whether each call is rounded down to a cent; if not, an account is rounded once
 * @param plans a plan may appear again with a later date
 */
public record TollTariff(
        String id,
        int minimumSeconds,
        int stepSeconds,
        boolean roundEachCallDown,
        List<Integer> payphoneCodes,
        BigDecimal payphoneCharge,
        List<Plan> plans,
        String payphoneSection,
        @Nullable BigDecimal directoryCharge,
        String directorySection) {
    private static final String[] CENTS = {"each-call-down", "account-half-up"};

    /**
     * Rates are per minute, and null where the tariff has none.
     *
     * @param includedMinutes above zero for a package, whose outbound rates then price only the overage
     */
    public record Plan(
            String name,
            String section,
            int fromDay,
            @Nullable BigDecimal intrastate,
            @Nullable BigDecimal interstate,
            @Nullable BigDecimal tollFreeIntrastate,
            @Nullable BigDecimal tollFreeInterstate,
            int includedMinutes,
            BigDecimal monthlyCharge) {}

    public static TollTariff read(YamlMap file) {
        file.only("id", "kind", "name", "timing", "cents", "payphone", "plans", "directory_assistance");
        YamlMap directory = file.map("directory_assistance").only("section", "charge");
        YamlMap timing = file.map("timing").only("section", "minimum_seconds", "step_seconds");
        YamlMap payphone = file.map("payphone").only("section", "line_information", "charge");
        return new TollTariff(
                file.required("id"),
                timing.whole("minimum_seconds", 0, 3600, 0),
                timing.whole("step_seconds", 1, 3600, 1),
                file.map("cents")
                        .only("section", "round")
                        .requiredChoice("round", CENTS)
                        .equals(CENTS[0]),
                payphone.list("line_information", code -> TypedValues.whole(code, 0, 99)),
                payphone.optional("charge", TypedValues::decimal).orElse(BigDecimal.ZERO),
                file.maps("plans").stream()
                        .map(TollTariff::plan)
                        .sorted(comparingInt(Plan::fromDay))
                        .toList(),
                payphone.text("section"),
                directory.optional("charge", TypedValues::decimal).orElse(null),
                directory.text("section"));
    }

    private static Plan plan(YamlMap plan) {
        plan.only(
                "name",
                "section",
                "from",
                "intrastate",
                "interstate",
                "toll_free_intrastate",
                "toll_free_interstate",
                "included_minutes",
                "monthly_charge");
        return new Plan(
                plan.required("name"),
                plan.text("section"),
                (int) plan.required("from", TypedValues::date).toEpochDay(),
                plan.optional("intrastate", TypedValues::decimal).orElse(null),
                plan.optional("interstate", TypedValues::decimal).orElse(null),
                plan.optional("toll_free_intrastate", TypedValues::decimal).orElse(null),
                plan.optional("toll_free_interstate", TypedValues::decimal).orElse(null),
                plan.whole("included_minutes", 0, Integer.MAX_VALUE, 0),
                plan.optional("monthly_charge", TypedValues::decimal).orElse(BigDecimal.ZERO));
    }

    public Optional<Plan> plan(String name, int epochDay) {
        return plans.stream()
                .filter(plan -> plan.name().equals(name) && plan.fromDay() <= epochDay)
                .reduce((earlier, later) -> later);
    }

    public long billedSeconds(long talkMs) {
        long beyondMs = Math.max(0, talkMs - minimumSeconds * 1000L);
        long stepMs = stepSeconds * 1000L;
        return minimumSeconds + (beyondMs + stepMs - 1) / stepMs * stepSeconds;
    }
}
