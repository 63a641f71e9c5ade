package io.offhook.input.edition;

/**
 * Names the rules by which a record was read when it arrived. A replay or an audit reads it by the same ones, so that mending
 * a rule changes no bill that was made before. It is stored by ordinal.
 */
@SuppressWarnings("ImmutableEnumChecker") // The rules have no state.
public enum Edition {
    FIRST(new FirstEditionRules()),
    SECOND(new SecondEditionRules()),
    THIRD(new EditionRules());

    public static final Edition CURRENT = THIRD;

    /** The edition assumed for data that was stored before editions were recorded. */
    public static final Edition UNMARKED = FIRST;

    /** The last edition that did not know the forms in which switches write times, numbers and rows. */
    public static final Edition BEFORE_SWITCH_FORMS = FIRST;

    /** The last edition that took all that shares a Call-ID for one call. */
    public static final Edition BEFORE_LEGS = SECOND;

    private final EditionRules rules;

    Edition(EditionRules rules) {
        this.rules = rules;
    }

    /**
     * The rules for assembling a stored event, as far as its one bit can tell. Where later editions differ among themselves,
     * call assembly asks the layout of the event's record.
     */
    public static EditionRules ofEvent(boolean unmarked) {
        return (unmarked ? FIRST : CURRENT).rules;
    }

    public EditionRules rules() {
        return rules;
    }
}
