package io.offhook.input.edition;

/**
 * Names the rules by which a record was read when it arrived. A replay or an audit reads it by the same ones, so that mending
 * a rule changes no bill that was made before. It is stored by ordinal.
 */
@SuppressWarnings("ImmutableEnumChecker") // The rules have no state.
public enum Edition {
    FIRST(new FirstEditionRules()),
    SECOND(new EditionRules());

    public static final Edition CURRENT = SECOND;

    /** The edition assumed for data that was stored before editions were recorded. */
    public static final Edition UNMARKED = FIRST;

    private final EditionRules rules;

    Edition(EditionRules rules) {
        this.rules = rules;
    }

    /**
     * The rules for assembling a stored event, which has one bit for its edition. A later edition that changes how calls are
     * assembled needs a second bit.
     */
    public static EditionRules ofEvent(boolean unmarked) {
        return (unmarked ? FIRST : SECOND).rules;
    }

    public EditionRules rules() {
        return rules;
    }
}
