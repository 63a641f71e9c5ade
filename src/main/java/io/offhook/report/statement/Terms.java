package io.offhook.report.statement;

import io.offhook.config.Configuration;
import io.offhook.model.network.EndOffice;
import io.offhook.model.tariff.Tariff;
import io.offhook.report.bills.Invoice;
import io.offhook.report.books.Books;
import java.time.LocalDate;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * An invoice's date, and the dates that its tariffs count from that.
 *
 * @param paymentDays for a tariff that gives none
 */
record Terms(LocalDate date, List<Tariff> tariffs, int paymentDays) {
    /** An invoice of adjustments alone takes the tariffs of their states, or all if they name none. */
    static Terms of(Books books, Invoice invoice) {
        Configuration configuration = books.biller().configurationOf(invoice.period());
        Stream<EndOffice> offices = invoice.lines().isEmpty()
                ? configuration.network().offices().stream()
                        .filter(office -> invoice.adjustments().stream()
                                .anyMatch(row ->
                                        row.state().isEmpty() || row.state().equals(office.state())))
                : invoice.lines().stream()
                        .map(usage -> books.biller()
                                .group(
                                        configuration,
                                        usage.endOffice(),
                                        usage.line().trunkGroup())
                                .office());
        Map<String, Tariff> byId = new TreeMap<>();
        offices.map(EndOffice::tariff).filter(Objects::nonNull).forEach(tariff -> byId.put(tariff.id(), tariff));
        return new Terms(
                books.statementDate(invoice.period(), System.currentTimeMillis()),
                List.copyOf(byId.values()),
                configuration.settings().billing().paymentDays());
    }

    LocalDate earliestDue() {
        return tariffs.stream().map(this::due).min(Comparator.naturalOrder()).orElse(date.plusDays(paymentDays));
    }

    private LocalDate due(Tariff tariff) {
        return date.plusDays(
                tariff.payment() == null ? paymentDays : tariff.payment().dueDays());
    }

    List<Map.Entry<String, String>> facts() {
        return tariffs.isEmpty()
                ? List.of(Map.entry("Due date", earliestDue().toString()))
                : tariffs.stream()
                        .map(tariff -> Map.entry(
                                tariffs.size() == 1 || tariff.state().isEmpty()
                                        ? "Due date"
                                        : "Due date, " + tariff.state(),
                                inWords(tariff)))
                        .toList();
    }

    private String inWords(Tariff tariff) {
        Tariff.Payment payment = tariff.payment();
        LocalDate due = due(tariff);
        return payment == null
                ? due.toString()
                : due + (payment.graceDays() == 0 ? "" : "; payable by " + due.plusDays(payment.graceDays()))
                        + (payment.disputes().isZero()
                                ? ""
                                : "; disputes must be received by " + date.plus(payment.disputes()))
                        + " (" + (tariff.name() + " " + payment.section()).strip() + ")";
    }
}
