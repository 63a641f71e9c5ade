package io.offhook.report.statement;

import static java.util.stream.Collectors.joining;

import io.offhook.report.table.Report;
import java.util.BitSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Writes a statement as one printable page that needs nothing else. */
public final class StatementHtml {
    private static final String STYLE = """
            @page { size: letter landscape; margin: 12mm }
            body { font: 12px/1.4 system-ui, sans-serif; color: #111; margin: 24px }
            h1 { font-size: 20px } h2 { font-size: 15px; margin: 24px 0 6px; break-after: avoid }
            dl { display: grid; grid-template-columns: max-content auto; gap: 2px 20px } dt { color: #555 } dd { margin: 0 }
            dd:last-child { font-weight: 700 }
            table { border-collapse: collapse; width: 100% } tr { break-inside: avoid } td { overflow-wrap: break-word } td.number { white-space: nowrap } .total { font-weight: 700 }
            th, td { text-align: left; padding: 3px 8px 3px 0; border-bottom: 1px solid #ddd; vertical-align: top }
            th { border-color: #111 } .number { text-align: right; font-variant-numeric: tabular-nums; padding-right: 10px }
            dd { overflow-wrap: anywhere }
            @media screen { .table { overflow-x: auto } }
            @media screen and (max-width: 700px) { body { font-size: 14px; margin: 12px } dl { grid-template-columns: 7em minmax(0, 1fr) } }
            @media print { body { font-size: 9px; margin: 0 } }
            """;

    private StatementHtml() {}

    public static String of(Statement statement) {
        StringBuilder page = new StringBuilder("<!doctype html>\n<html lang=\"en\"><meta charset=\"utf-8\">");
        page.append("<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">");
        page.append(element("title", false, statement.title()))
                .append("<style>")
                .append(STYLE)
                .append("</style>\n");
        page.append(element("h1", false, statement.title())).append("\n<dl>");
        statement
                .facts()
                .forEach(fact ->
                        page.append(element("dt", false, fact.getKey())).append(element("dd", false, fact.getValue())));
        page.append(element("dt", false, "Total"))
                .append(element("dd", false, ("$" + statement.total() + " " + statement.totalNote()).strip()))
                .append("</dl>\n");
        statement
                .tables()
                .forEach((title, table) ->
                        page.append(element("h2", false, title)).append(table(table)));
        return page.append("</html>\n").toString();
    }

    private static String table(Report table) {
        StringBuilder body = new StringBuilder();
        BitSet numeric = new BitSet();
        table.rows().writeTo(cells -> {
            body.append(Stream.of(cells).anyMatch(Subtotal.class::isInstance) ? "<tr class=\"total\">" : "<tr>");
            for (int i = 0; i < cells.length; i++) {
                boolean number = Report.isNumber(cells[i]) || cells[i] instanceof Subtotal;
                numeric.set(i, numeric.get(i) || number);
                body.append(element("td", number, Report.text(cells[i])));
            }
            body.append("</tr>\n");
        });
        String head = IntStream.range(0, table.columns().size())
                .mapToObj(i -> element("th", numeric.get(i), table.columns().get(i)))
                .collect(joining());
        return "<div class=\"table\"><table><thead><tr>" + head + "</tr></thead><tbody>\n" + body
                + "</tbody></table></div>\n";
    }

    private static String element(String tag, boolean number, String text) {
        String escaped = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
        return "<" + tag + (number ? " class=\"number\">" : ">") + escaped + "</" + tag + ">";
    }
}
