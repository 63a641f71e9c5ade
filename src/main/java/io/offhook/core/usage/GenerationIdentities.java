package io.offhook.core.usage;

/** One generation's identities, which are filed under hours of their own. The numbers come round again after 256. */
public final class GenerationIdentities implements SeenIdentities {
    /** More hours than lie between 1970 and the last year that a call may have. */
    private static final int HOURS = 1 << 21;

    private final SeenIdentities all;
    private final int firstHour;

    private GenerationIdentities(SeenIdentities all, int generation) {
        this.all = all;
        this.firstHour = firstHour(generation);
    }

    public static SeenIdentities of(SeenIdentities all, int generation) {
        return generation == 0 ? all : new GenerationIdentities(all, generation);
    }

    public static void forgetAll(SeenIdentities all, int generation) {
        all.forget(firstHour(generation), firstHour(generation) + HOURS - 1);
    }

    private static int firstHour(int generation) {
        return generation == 0 ? 0 : (1 + generation % 256) * HOURS;
    }

    @Override
    public long find(int hour, long high, long low) {
        return all.find(firstHour + hour, high, low);
    }

    @Override
    public long add(int hour, long high, long low) {
        return all.add(firstHour + hour, high, low);
    }

    @Override
    public void expect(int hour, long high) {
        all.expect(firstHour + hour, high);
    }

    @Override
    public void forget(int fromHour, int toHour) {
        all.forget(firstHour + fromHour, firstHour + toHour);
    }
}
