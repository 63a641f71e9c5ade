package io.offhook.model.network;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.offhook.model.call.PhoneNumber;
import io.offhook.model.call.States;
import io.offhook.model.call.Traffic;
import io.offhook.text.Labels;
import io.offhook.text.Mistake;
import io.offhook.text.SavedText;
import io.offhook.text.Table;
import io.offhook.text.TypedValues;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The place of each area code: a state's number, {@link #ABROAD} or {@link #NOWHERE}. */
public final class AreaCodes {
    public static final int NOWHERE = 0;
    public static final int ABROAD = -1;

    /** As NANPA's older reports name the territories. */
    private static final Map<String, String> SPELLED_OUT = Map.of(
            "cnmi",
            "MP",
            "nmi",
            "MP",
            "usvi",
            "VI",
            "usvirginislands",
            "VI",
            "puertorico",
            "PR",
            "guam",
            "GU",
            "americansamoa",
            "AS");

    private final byte[] places = new byte[1000];
    private final boolean[] nonGeographic = new boolean[1000];
    private String date = "";

    private AreaCodes() {}

    /** Reads the built-in table: each line is a place and its codes. */
    public static AreaCodes builtIn(byte[] content) {
        AreaCodes table = new AreaCodes();
        for (String line : new String(content, UTF_8)
                .lines()
                .filter(text -> !text.startsWith("#"))
                .toList()) {
            String[] words = line.split(" ");
            for (int i = 1; i < words.length; i++) {
                switch (words[0]) {
                    case "dated" -> table.date = words[i];
                    case "5XX" -> table.nonGeographic[Integer.parseInt(words[i])] = true;
                    case "abroad" -> table.places[Integer.parseInt(words[i])] = ABROAD;
                    default -> table.places[Integer.parseInt(words[i])] = (byte) States.number(words[0]);
                }
            }
        }
        return table;
    }

    /** Reads NANPA's report as published. A code counts once assigned, since the file may predate its first calls. */
    public static AreaCodes nanpaReport(String file, byte[] content) {
        AreaCodes table = new AreaCodes();
        Matcher dated = Pattern.compile("(?i)File Date\\W+([0-9/-]+)").matcher(SavedText.decode(content));
        table.date = dated.find() ? dated.group(1) : "an unknown day";
        List<Table.Row> rows = Table.read(file, content, List.of("NPA_ID", "USE", "LOCATION", "COUNTRY"), List.of());
        if (rows.isEmpty()) {
            throw new Mistake(file, 1, "it lists no area code: download it again, or remove it");
        }
        for (Table.Row row : rows) {
            int code = row.required("NPA_ID", typed -> TypedValues.whole(typed, 200, 999));
            table.nonGeographic[code] =
                    code / 100 == 5 && Labels.fold(row.text("SERVICE")).startsWith("nongeographic");
            boolean assigned = row.flag("ASSIGNED", true) || row.flag("IN_SERVICE", false);
            if (assigned
                    && row.text("USE").equalsIgnoreCase("G")
                    && !row.text("COUNTRY").isEmpty()) {
                table.places[code] = (byte)
                        (row.text("COUNTRY").equalsIgnoreCase("US")
                                ? row.optional(
                                                "LOCATION",
                                                place -> States.number(
                                                        SPELLED_OUT.getOrDefault(Labels.fold(place), place)))
                                        .orElse(NOWHERE)
                                : ABROAD);
            }
        }
        return table;
    }

    public String date() {
        return date;
    }

    public int placeOf(int areaCode) {
        return places[areaCode];
    }

    public int placeOfNumber(long number) {
        return PhoneNumber.isAbroad(number) ? ABROAD : places[PhoneNumber.areaCode(number)];
    }

    public static boolean isTollFree(int areaCode) {
        return areaCode == 800 || (areaCode >= 822 && areaCode <= 888 && (areaCode - 800) % 11 == 0);
    }

    /** The kind of an originating call to a number. */
    public Traffic trafficTo(long dialed, int lineInformation) {
        int areaCode = PhoneNumber.areaCode(dialed);
        if (PhoneNumber.isOperator(dialed)) {
            return Traffic.OPERATOR;
        }
        if (PhoneNumber.is950(dialed)) {
            return Traffic.ACCESS_950;
        }
        if (isTollFree(areaCode) || lineInformation == 24 || lineInformation == 25) {
            return Traffic.TOLL_FREE;
        }
        if (areaCode == 500 || nonGeographic[areaCode]) {
            return Traffic.SERVICE_500;
        }
        return areaCode == 700 ? Traffic.SERVICE_700 : Traffic.STANDARD;
    }
}
