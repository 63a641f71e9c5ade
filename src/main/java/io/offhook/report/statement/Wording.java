package io.offhook.report.statement;

import io.offhook.model.tariff.Bucket;
import java.util.Map;

/** Says to a carrier what a bill's working says to the Company. Closed bills hold that working as text. */
final class Wording {
    private static final Map<String, String> PLAINLY = Map.of(
            "piu-reported",
            "your reported PIU",
            "piu-ordered",
            "the PIU on your order",
            "pvu-customer",
            "customer's PVU",
            "pvu-company",
            "Company's PVU",
            "no earlier source in the tariff's list gives one",
            "the tariff's default, as none was measured or reported",
            "the carrier's originating standard adequate",
            "your placed originating calls'");

    private Wording() {}

    static String of(Bucket bucket) {
        return bucket == Bucket.INTRASTATE_VOIP ? "intrastate VoIP" : bucket.toString();
    }

    static String authority(String tariff, String section) {
        return section.matches("(?s).*\\bours\\b.*")
                ? "Company practice, where the tariff is silent"
                : (tariff + " " + section).strip();
    }

    static String evidence(String working) {
        String plain = working.replaceFirst("^.*, line \\d+: ", "");
        for (Map.Entry<String, String> words : PLAINLY.entrySet()) {
            plain = plain.replace(words.getKey(), words.getValue());
        }
        return plain;
    }
}
