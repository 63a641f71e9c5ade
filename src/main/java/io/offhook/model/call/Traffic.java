package io.offhook.model.call;

/** The kinds of traffic that tariffs treat differently. */
public enum Traffic {
    STANDARD("standard"),
    OPERATOR("operator"),
    ACCESS_950("950"),
    TOLL_FREE("toll-free"),
    SERVICE_500("500"),
    SERVICE_700("700");

    private final String label;

    Traffic(String label) {
        this.label = label;
    }

    @Override
    public String toString() {
        return label;
    }
}
