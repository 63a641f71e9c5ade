package io.offhook.report.compare;

import io.offhook.model.call.Times;

/** The calls with one result. Our time is conversation, the set-up before an answer, and attempts that had none. */
final class Total {
    long calls;
    long conversationMs;
    long setUpMs;
    long unansweredMs;
    long theirMs;

    /** Those with an amount, and those of them whose lines have every rate. */
    long pricedCalls;

    long fullyPricedCalls;
    long ourNanodollars;
    long excessNanodollars;
    long callsOnLaterBills;

    void add(Pair pair) {
        Call ours = pair.ours();
        Call theirs = pair.theirs();
        calls++;
        theirMs += theirs == null ? 0 : theirs.ms();
        if (ours != null) {
            conversationMs += ours.conversationMs();
            setUpMs += ours.answeredMs() == Times.NONE ? 0 : ours.ms() - ours.conversationMs();
            unansweredMs += ours.answeredMs() == Times.NONE ? ours.ms() : 0;
        }
        Billing billing = pair.billing();
        if (billing != null) {
            pricedCalls += billing.rated() == Billing.Rated.NO ? 0 : 1;
            fullyPricedCalls += billing.rated() == Billing.Rated.FULLY ? 1 : 0;
            ourNanodollars += billing.nanodollars();
            excessNanodollars += pair.excessNanodollars();
            callsOnLaterBills += billing.bill().equals(billing.usagePeriod()) ? 0 : 1;
        }
    }

    void add(Total other) {
        calls += other.calls;
        conversationMs += other.conversationMs;
        setUpMs += other.setUpMs;
        unansweredMs += other.unansweredMs;
        theirMs += other.theirMs;
        pricedCalls += other.pricedCalls;
        fullyPricedCalls += other.fullyPricedCalls;
        ourNanodollars += other.ourNanodollars;
        excessNanodollars += other.excessNanodollars;
        callsOnLaterBills += other.callsOnLaterBills;
    }

    long ourMs() {
        return conversationMs + setUpMs + unansweredMs;
    }
}
