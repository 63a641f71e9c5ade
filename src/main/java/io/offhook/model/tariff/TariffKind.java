package io.offhook.model.tariff;

import io.offhook.text.Labels;
import io.offhook.text.YamlMap;

/** What a file under {@code tariffs/} holds. */
public enum TariffKind {
    ACCESS,
    FEDERAL,
    CONTRACT,
    TOLL;

    public static TariffKind of(YamlMap file) {
        return file.choice("kind", values()).orElse(ACCESS);
    }

    @Override
    public String toString() {
        return Labels.of(this);
    }
}
