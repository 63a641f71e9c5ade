package io.offhook.cli.option;

import io.offhook.runtime.kafka.Kafka;
import io.offhook.text.Labels;
import io.offhook.text.Mistake;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say how to reach Kafka. */
public final class KafkaFlags {
    @Option(names = "--kafka", paramLabel = "HOST:PORT", description = "Kafka's bootstrap servers.")
    public String bootstrap = "";

    @Option(names = "--topic", paramLabel = "NAME", description = "The topic of records (default: ${DEFAULT-VALUE}).")
    public String topic = "offhook.records";

    @Option(
            names = "--kafka-properties",
            paramLabel = "FILE",
            description = "Kafka client properties, such as those for SASL and TLS.")
    @Nullable
    Path properties;

    public Kafka kafka() throws IOException {
        checkName("--topic", topic);
        Kafka kafka = Kafka.of(bootstrap, properties);
        kafka.check();
        return kafka;
    }

    public static String checkName(String option, String name) {
        if (!name.matches("[A-Za-z0-9._-]{1,200}")) {
            throw new Mistake(
                    option + " is " + Labels.quote(name) + ": use letters, digits, dots, hyphens and underscores");
        }
        return name;
    }
}
