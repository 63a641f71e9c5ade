package io.offhook.cli.option;

/** Where a server listens, and so where a client looks for one, unless told otherwise. */
public final class DefaultPorts {
    public static final int HTTP_PORT = 8080;
    public static final int TCP_PORT = 9400;

    private DefaultPorts() {}
}
