package io.offhook.input.edition;

import io.offhook.text.Delimited;
import java.util.List;

/** What the first release did otherwise. Its records are still read so, which keeps the bills that it made as they were. */
final class FirstEditionRules extends SecondEditionRules {
    @Override
    public long latestTimeMs(long receivedMs) {
        return Long.MAX_VALUE;
    }

    @Override
    public int lowestCarrier() {
        return 0;
    }

    @Override
    public List<String> split(String record, char delimiter) {
        return Delimited.split(record, delimiter);
    }

    @Override
    public boolean readsSwitchTimes() {
        return false;
    }

    @Override
    public boolean readsAttachedNumbers() {
        return false;
    }

    @Override
    public boolean isNull(String cell) {
        return false;
    }

    @Override
    public boolean refusesShortRows() {
        return false;
    }

    @Override
    public boolean joinsRows() {
        return false;
    }

    @Override
    public boolean readsElapsedTimes() {
        return false;
    }

    /** It had no bound, and what it matched must match again in a replay. */
    @Override
    public long patternSteps(int cellLength) {
        return 100 * super.patternSteps(cellLength);
    }

    @Override
    public boolean isFurtherOriginatingType(int callType) {
        return false;
    }

    @Override
    public boolean isAnswered(long indicator) {
        return indicator == 0;
    }

    @Override
    public boolean passesOverModule(int code) {
        return code != 204;
    }

    @Override
    public boolean doubtsUnknownModules() {
        return false;
    }

    @Override
    public boolean readsCircuitTests() {
        return false;
    }

    @Override
    public boolean readsGroupMessagesByCircuit() {
        return false;
    }

    @Override
    public boolean readsTestCallsAndAddressNatures() {
        return false;
    }

    @Override
    public boolean doubtsCallsWithLateEvents() {
        return false;
    }

    @Override
    public boolean tellsCallsApartByTheirMessages() {
        return false;
    }

    @Override
    public boolean allowsForLinkSkew() {
        return false;
    }

    @Override
    public boolean comparesCarriersOfCopies() {
        return false;
    }

    @Override
    public boolean classifiesRetailCalls() {
        return false;
    }

    @Override
    public String payphoneSection(String ofThePlan, String ofTheCharge) {
        return ofThePlan;
    }

    @Override
    public boolean reversesOvertakenEstimates() {
        return false;
    }

    @Override
    public boolean measuresLateLinesAlone() {
        return false;
    }
}
