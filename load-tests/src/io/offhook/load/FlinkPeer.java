package io.offhook.load;

import static java.util.Objects.requireNonNullElse;

import io.vertx.core.Context;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.serialization.SimpleStringSchema;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple3;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;

/**
 * A Flink job in a MiniCluster: parse, shuffle by line and day, drop duplicates and sum, with exactly-once checkpoints
 * to disk. Its state is all on the heap, which is Flink's fastest. It prints how far it has got, and its total time.
 */
public final class FlinkPeer extends KeyedProcessFunction<String, Tuple3<String, String, Long>, Long> {
    private static final long serialVersionUID = 1;
    private static final LongAdder PROCESSED = new LongAdder();
    private static final LongAdder TOTAL_MS = new LongAdder();

    /** The sum is kept under a name that no call has. */
    private static final String SUM = "";

    private transient MapState<String, Long> seen;

    public static void main(String[] arguments) throws Exception {
        StreamExecutionEnvironment flink = StreamExecutionEnvironment.createLocalEnvironment(
                Runtime.getRuntime().availableProcessors(),
                Configuration.fromMap(Map.of(
                        "execution.checkpointing.interval",
                        "10 s",
                        "execution.checkpointing.dir",
                        Path.of(arguments[2]).toUri().toString(),
                        "pipeline.object-reuse",
                        "true",
                        "rest.bind-address",
                        "127.0.0.1",
                        "jobmanager.bind-host",
                        "127.0.0.1",
                        "taskmanager.bind-host",
                        "127.0.0.1")));
        KafkaSource<String> topic = KafkaSource.<String>builder()
                .setBootstrapServers(arguments[0])
                .setTopics(arguments[1])
                .setProperty("isolation.level", "read_committed")
                .setStartingOffsets(OffsetsInitializer.earliest())
                .setValueOnlyDeserializer(new SimpleStringSchema())
                .build();
        flink.fromSource(topic, WatermarkStrategy.noWatermarks(), "records")
                .flatMap(FlinkPeer::parse)
                .returns(Types.TUPLE(Types.STRING, Types.STRING, Types.LONG))
                .keyBy(call -> call.f0, Types.STRING)
                .process(new FlinkPeer());
        flink.executeAsync();
        System.out.println("The peer is ready: none:0/ and TCP port 0");
        while (true) {
            System.out.println(PROCESSED.sum() + " " + TOTAL_MS.sum());
            Thread.sleep(100);
        }
    }

    private static void parse(String message, Collector<Tuple3<String, String, Long>> out) {
        message.lines()
                .skip(1)
                .map(PeerCall::of)
                .forEach(call -> out.collect(Tuple3.of(call.line(), call.identity(), call.ms())));
    }

    @Override
    public void open(OpenContext context) {
        seen = getRuntimeContext().getMapState(new MapStateDescriptor<>("seen", Types.STRING, Types.LONG));
    }

    @Override
    public void processElement(Tuple3<String, String, Long> call, Context context, Collector<Long> out)
            throws Exception {
        if (!seen.contains(call.f1)) {
            seen.put(call.f1, call.f2);
            seen.put(SUM, requireNonNullElse(seen.get(SUM), 0L) + call.f2);
            TOTAL_MS.add(call.f2);
        }
        PROCESSED.increment();
    }
}
