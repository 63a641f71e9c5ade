package io.offhook.input.edition;

/** What the second release did otherwise, and the first with it. Its records are still read so, which keeps its bills as they were. */
class SecondEditionRules extends EditionRules {
    @Override
    public boolean readsSipByItsGrammar() {
        return false;
    }

    @Override
    public boolean assemblesSipLegs() {
        return false;
    }

    @Override
    public boolean hearsCrossingReplies() {
        return false;
    }

    @Override
    public boolean joinsRowsByLeg() {
        return false;
    }

    @Override
    public boolean readsLoggedTimes() {
        return false;
    }

    @Override
    public boolean refusesFractionsOfDays() {
        return false;
    }

    @Override
    public boolean tellsAccessFromOtherCalls() {
        return false;
    }

    @Override
    public boolean overtakesEstimatesByTrunkGroup() {
        return false;
    }
}
