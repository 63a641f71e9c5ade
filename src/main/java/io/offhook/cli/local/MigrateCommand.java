package io.offhook.cli.local;

import io.offhook.cli.option.KafkaFlags;
import io.offhook.cli.option.ShardCountConverter;
import io.offhook.cli.terminal.ExitStatus;
import io.offhook.cli.terminal.Terminal;
import io.offhook.runtime.cluster.ClusterNode;
import io.offhook.runtime.cluster.Migration;
import io.offhook.runtime.node.StoppedNode;
import io.offhook.runtime.node.Verticles;
import io.offhook.upgrade.Upgrade;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Move a stopped single node's history into a new cluster.")
public final class MigrateCommand implements Callable<Integer> {
    public static final int PARTITIONS = 8;

    private final Terminal terminal;

    @Option(
            names = "--data",
            required = true,
            paramLabel = "DIR",
            description = "The node's data directory. Its history stays in it.")
    private Path data;

    @Mixin
    private KafkaFlags kafka = new KafkaFlags();

    @Option(names = "--cluster", required = true, paramLabel = "NAME", description = "The cluster to create.")
    private String cluster;

    @Option(
            names = "--partitions",
            paramLabel = "N",
            converter = ShardCountConverter.class,
            description = "How many the cluster gets, for good (default: ${DEFAULT-VALUE}).")
    private int partitions = PARTITIONS;

    public MigrateCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        ClusterNode.Membership to = new ClusterNode.Membership(
                kafka.kafka(), KafkaFlags.checkName("--cluster", cluster), kafka.topic, partitions);
        Vertx vertx = Vertx.vertx(Verticles.options());
        try {
            StoppedNode.read(vertx, data, new Upgrade(), (store, identities) -> Migration.run(store, identities, to));
        } finally {
            vertx.close();
        }
        terminal.print("The history is in cluster " + cluster + ". Start its nodes, each with a new --data.");
        return ExitStatus.OK;
    }
}
