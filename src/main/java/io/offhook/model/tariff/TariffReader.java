package io.offhook.model.tariff;

import io.offhook.model.call.Carrier;
import io.offhook.model.call.States;
import io.offhook.text.Labels;
import io.offhook.text.TypedValues;
import io.offhook.text.YamlMap;
import java.time.Period;
import java.util.ArrayList;
import java.util.List;

/** Reads an access tariff's file. Each version states only what it changes from the one before. */
final class TariffReader {

    private TariffReader() {}

    static Tariff read(YamlMap file) {
        file.only("id", "kind", "name", "state", "versions", "rates", "payment", "signaling_messages", "estimates");
        YamlMap payment =
                file.map("payment").only("section", "due_days", "grace_days", "dispute_days", "dispute_months");
        List<Rules> versions = new ArrayList<>();
        Rules previous = Rules.WHERE_SILENT;
        for (YamlMap version : file.maps("versions")) {
            Rules rules = rules(version, previous);
            if (!versions.isEmpty() && rules.fromDay() <= previous.fromDay()) {
                throw version.mistake("from", "each version needs a 'from' date later than the one before");
            }
            versions.add(rules);
            previous = rules;
        }
        if (versions.isEmpty()) {
            throw file.mistake("versions", "an access tariff needs at least one entry under versions");
        }
        return new Tariff(
                file.required("id"),
                RateReader.name(file),
                file.optional("state", States::parse).orElse(""),
                List.copyOf(versions),
                RateReader.read(file, true, Carrier.NONE),
                file.has("payment")
                        ? new Tariff.Payment(
                                payment.text("section"),
                                payment.required("due_days", days -> TypedValues.whole(days, 0, 365)),
                                payment.whole("grace_days", 0, 365, 0),
                                Period.of(
                                        0,
                                        payment.whole("dispute_months", 0, 120, 0),
                                        payment.whole("dispute_days", 0, 3650, 0)))
                        : null,
                file.map("signaling_messages").only("section", "above").whole("above", 0, Integer.MAX_VALUE, 0),
                file.map("estimates").only("section").has("section"));
    }

    private static Rules rules(YamlMap version, Rules before) {
        version.only("from", "timing", "rounding", "places", "piu", "pvu");
        YamlMap timing = version.map("timing").only("section", "ss7_start");
        YamlMap rounding = version.map("rounding").only("section", "per");
        YamlMap places = version.map("places").only("section", "origin", "destination");
        YamlMap pvu = version.map("pvu").only("section", "originating", "terminating", "filing");
        return new Rules(
                RateReader.day(version, "from", Integer.MIN_VALUE),
                new Rules.Timing(
                        section(timing, before.timing().section()),
                        timing.choice("ss7_start", Ss7Start.values())
                                .orElse(before.timing().ss7Start())),
                new Rules.Rounding(
                        section(rounding, before.rounding().section()),
                        rounding.choice("per", RoundingUnit.values())
                                .orElse(before.rounding().per())),
                new Rules.Places(
                        section(places, before.places().section()),
                        choices(
                                places,
                                "origin",
                                NumberField.values(),
                                before.places().origin()),
                        choices(
                                places,
                                "destination",
                                NumberField.values(),
                                before.places().destination())),
                piu(version.map("piu"), before.piu()),
                new Rules.Pvu(
                        section(pvu, before.pvu().section()),
                        pvu.flag("originating", before.pvu().originating()),
                        pvu.flag("terminating", before.pvu().terminating()),
                        filing(pvu, before.pvu().filing())));
    }

    private static Rules.Piu piu(YamlMap piu, Rules.Piu before) {
        piu.only("section", "originating", "other_originating", "terminating", "default", "quarterly", "filing");
        Rules.Piu rule = new Rules.Piu(
                section(piu, before.section()),
                sources(piu, "originating", before.originating()),
                sources(piu, "other_originating", before.otherOriginating()),
                sources(piu, "terminating", before.terminating()),
                piu.whole("default", 0, 100, before.defaultPercent()),
                piu.flag("quarterly", before.quarterly()),
                filing(piu, before.filing()));
        if (rule.quarterly() && rule.filing().months().isEmpty()) {
            throw piu.mistake("quarterly", "quarterly reports need a filing deadline: add 'filing'");
        }
        return rule;
    }

    private static List<PiuSource> sources(YamlMap piu, String name, List<PiuSource> before) {
        List<PiuSource> sources = choices(piu, name, PiuSource.values(), before);
        if (!sources.contains(PiuSource.DEFAULT)) {
            throw piu.mistake(name, "every line needs a PIU: end " + name + " with default");
        }
        return sources;
    }

    private static Rules.Filing filing(YamlMap rule, Rules.Filing before) {
        if (!rule.has("filing")) {
            return before;
        }
        YamlMap filing = rule.map("filing").only("section", "months", "by_day", "optional");
        return new Rules.Filing(
                filing.text("section"),
                filing.list("months", month -> TypedValues.whole(month, 1, 12)),
                filing.required("by_day", day -> TypedValues.whole(day, 1, 28)),
                filing.flag("optional", false));
    }

    private static <T> List<T> choices(YamlMap rule, String name, T[] values, List<T> before) {
        return rule.has(name) ? rule.list(name, typed -> Labels.parse(values, typed)) : before;
    }

    private static String section(YamlMap rule, String before) {
        return rule.has("section") ? rule.text("section") : before;
    }
}
