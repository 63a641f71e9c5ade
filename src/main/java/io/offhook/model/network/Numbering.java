package io.offhook.model.network;

import io.offhook.text.Table;
import io.offhook.text.TypedValues;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Who has each exchange, and which are local to each other, from {@code numbering.csv}. */
public final class Numbering {
    public static final Table.Columns COLUMNS = Table.Columns.of("exchange", "local_area,wireless,ocn");
    public static final Numbering NONE = new Numbering();

    /** A ledger's key has room for no more. The whole country has fewer. */
    private static final int MOST_OCNS = 16_000;

    private static final Entry UNLISTED = new Entry(List.of(), false, 0);

    /**
     * What the table says of an exchange. Exchanges that are alike share one.
     *
     * @param areas the numbers of its local areas, ascending
     * @param ocn as {@link #ocn} takes it
     */
    public record Entry(List<Integer> areas, boolean wireless, int ocn) {
        public boolean sharesAreaWith(Entry other) {
            int own = 0;
            int others = 0;
            while (own < areas.size() && others < other.areas.size()) {
                int order = Integer.compare(areas.get(own), other.areas.get(others));
                if (order == 0) {
                    return true;
                }
                own += order < 0 ? 1 : 0;
                others += order > 0 ? 1 : 0;
            }
            return false;
        }
    }

    private final ExchangeTable exchanges = new ExchangeTable();
    private final List<Entry> entries = new ArrayList<>();
    private final List<String> ocns = new ArrayList<>(List.of(""));

    private Numbering() {}

    public static Numbering read(String file, byte[] content) {
        Numbering numbering = new Numbering();
        Map<String, Integer> areas = new HashMap<>();
        Map<String, Integer> ocns = new HashMap<>(Map.of("", 0));
        Map<Entry, Integer> entries = new HashMap<>();
        // Most rows repeat the areas and the OCN of others, so each text is worked out once.
        Map<String, List<Integer>> areasByText = new HashMap<>();
        Map<String, Integer> ocnsByText = new HashMap<>();
        Table.forEach(file, content, COLUMNS, row -> {
            Entry entry = new Entry(
                    areasByText.computeIfAbsent(row.text("local_area"), text -> numbered(text, areas)),
                    row.flag("wireless", false),
                    ocnsByText.computeIfAbsent(
                            row.text("ocn"),
                            text -> placeIn(
                                    numbering.ocns,
                                    ocns,
                                    row.optional("ocn", Numbering::parseOcn).orElse(""))));
            if (ocns.size() > MOST_OCNS) {
                throw row.mistake(
                        "ocn", "more than " + MOST_OCNS + " different OCNs: check that this is the right column");
            }
            if (!numbering.exchanges.add(
                    row.required("exchange", ExchangeTable::parse), placeIn(numbering.entries, entries, entry))) {
                throw row.mistake(
                        "exchange", "this exchange is listed twice: keep one row, and put all its areas in local_area");
            }
        });
        return numbering;
    }

    private static List<Integer> numbered(String names, Map<String, Integer> areas) {
        return Stream.of(names.split(" "))
                .filter(name -> !name.isBlank())
                .map(name -> areas.computeIfAbsent(Network.canonical(name), any -> areas.size()))
                .sorted()
                .toList();
    }

    /** An OCN has four characters, and a spreadsheet drops the zeros before one that is all digits. */
    private static String parseOcn(String typed) {
        if (TypedValues.isRounded(typed)) {
            throw new IllegalArgumentException("a spreadsheet has taken it for a number; format the column as text");
        }
        String name = Network.canonical(typed);
        return name.matches("\\d{1,3}") ? "0".repeat(4 - name.length()) + name : name;
    }

    private static <T> int placeIn(List<T> list, Map<T, Integer> places, T value) {
        return places.computeIfAbsent(value, fresh -> {
            list.add(fresh);
            return list.size() - 1;
        });
    }

    /** For a ten-digit number or a JIP. */
    public Entry of(long number) {
        int place = exchanges.find(number);
        return place == ExchangeTable.NONE ? UNLISTED : entries.get(place);
    }

    /** The operating company number, or empty. */
    public String ocn(int number) {
        return ocns.get(number);
    }
}
