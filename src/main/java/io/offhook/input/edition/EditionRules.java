package io.offhook.input.edition;

import io.offhook.model.call.Times;
import io.offhook.text.Delimited;
import io.offhook.text.TypedValues;
import java.util.List;
import java.util.Set;

/**
 * Every rule that some release has applied differently, as today's applies it. An earlier {@link Edition} has a subclass
 * that overrides what it did otherwise. The decoders and the core ask these, and never which edition they are in.
 */
public class EditionRules {
    /** The kinds of interLATA WATS call. */
    private static final Set<Integer> FURTHER_ORIGINATING_BAF_TYPES = Set.of(111, 114, 117);

    private static final long FEWEST_PATTERN_STEPS = 1_000_000;

    EditionRules() {}

    /** A record dated after this is refused. */
    public long latestTimeMs(long receivedMs) {
        return receivedMs + 366 * Times.DAY_MS;
    }

    /** The lowest code that names a carrier: 0000 names none. */
    public int lowestCarrier() {
        return 1;
    }

    /** A row's cells. A stray quote is taken as text. */
    public List<String> split(String record, char delimiter) {
        return Delimited.splitLeniently(record, delimiter);
    }

    /** Whether times are understood as switches write them: with a zone's name, with the day first, or as zero for never. */
    public boolean readsSwitchTimes() {
        return true;
    }

    /** Whether a number is found inside a URI, and beside prefixes and parameters. */
    public boolean readsAttachedNumbers() {
        return true;
    }

    /** Whether a cell is a database's word for no value. */
    public boolean isNull(String cell) {
        return TypedValues.isNull(cell);
    }

    /** Whether a mapped row that ends before its header does is refused. */
    public boolean refusesShortRows() {
        return true;
    }

    /** Whether a mapping may join several rows into one call. */
    public boolean joinsRows() {
        return true;
    }

    /** Whether a mapping may give a time as so long after another. */
    public boolean readsElapsedTimes() {
        return true;
    }

    /** How many steps a mapping's pattern may take on a cell. */
    public long patternSteps(int cellLength) {
        return FEWEST_PATTERN_STEPS + 2L * cellLength * cellLength;
    }

    /** Whether a BAF call type, other than the three usual ones, is an originating access call. */
    public boolean isFurtherOriginatingType(int callType) {
        return FURTHER_ORIGINATING_BAF_TYPES.contains(callType);
    }

    /** Whether a BAF answer indicator says that the call was answered. */
    public boolean isAnswered(long indicator) {
        return indicator == 0 || indicator == 7;
    }

    /** Whether a BAF module whose length is known is passed over. Otherwise it ends the list of modules. */
    public boolean passesOverModule(int code) {
        return true;
    }

    /** Whether a BAF record is suspended if an unknown module may hide its carrier fields. */
    public boolean doubtsUnknownModules() {
        return true;
    }

    /** Whether ISUP's continuity checks, and its word of an unequipped circuit, end a call. */
    public boolean readsCircuitTests() {
        return true;
    }

    /** Whether a group reset or block is applied to each circuit by its own trunk group and status bit. */
    public boolean readsGroupMessagesByCircuit() {
        return true;
    }

    /** Whether an IAM's test calls, and ANSI's further natures of address, are understood. */
    public boolean readsTestCallsAndAddressNatures() {
        return true;
    }

    /** Whether an event that comes too late puts in doubt the call that it belongs to. */
    public boolean doubtsCallsWithLateEvents() {
        return true;
    }

    /** Whether a message that cannot be the open call's is taken for another call's. */
    public boolean tellsCallsApartByTheirMessages() {
        return true;
    }

    /** Whether a reply may be stamped just before its cause, where the two directions have clocks of their own. */
    public boolean allowsForLinkSkew() {
        return true;
    }

    /** Whether a copy of a call that names another carrier is a conflict. */
    public boolean comparesCarriersOfCopies() {
        return true;
    }

    /** Whether a retail call may be free, or to directory assistance. Otherwise all are long distance. */
    public boolean classifiesRetailCalls() {
        return true;
    }

    /** The section that a payphone charge cites. */
    public String payphoneSection(String ofThePlan, String ofTheCharge) {
        return ofTheCharge;
    }

    /** Whether late calls undo the estimate of their own trunk group alone, and not their whole end office's. */
    public boolean overtakesEstimatesByTrunkGroup() {
        return true;
    }

    /** Whether a close reverses an earlier bill's estimate for a day whose calls have come late. */
    public boolean reversesOvertakenEstimates() {
        return true;
    }

    /** Whether a late line's PIU is measured on its own calls, and not together with the same line on earlier bills. */
    public boolean measuresLateLinesAlone() {
        return true;
    }

    /** Whether SIP's headers and URIs are read by their whole grammar, and a terminating call's tgrp only from Contact. */
    public boolean readsSipByItsGrammar() {
        return true;
    }

    /** Whether one Call-ID may hold several calls. */
    public boolean assemblesSipLegs() {
        return true;
    }

    /** Whether a reply that crosses a release shows that the tap hears the called side. */
    public boolean hearsCrossingReplies() {
        return true;
    }

    /** Whether rows that share an id are kept apart by their trunk group, direction and set-up. */
    public boolean joinsRowsByLeg() {
        return true;
    }

    /** Whether times are understood as C's ctime and FreeRADIUS write them, and Cisco's from a clock that was never set. */
    public boolean readsLoggedTimes() {
        return true;
    }

    /** Whether a duration in h:mm:ss that is written as 0.00694 is refused, and not taken for seconds. */
    public boolean refusesFractionsOfDays() {
        return true;
    }

    /** Whether N11 calls are kept off the bill, and the time of calls that are not access is added up. */
    public boolean tellsAccessFromOtherCalls() {
        return true;
    }
}
