package io.offhook.cli.terminal;

/** What a command's exit status says. */
public final class ExitStatus {
    public static final int OK = 0;
    public static final int FAILED = 1;
    public static final int BAD_USAGE = 2;
    public static final int SOME_SUSPENDED = 3;

    private ExitStatus() {}
}
