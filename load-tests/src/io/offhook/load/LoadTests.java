package io.offhook.load;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Runs load tests by name. All traffic goes to loopback, and a test whose totals are wrong fails. */
public final class LoadTests {
    interface Scenario {
        void run(Bench bench) throws Exception;
    }

    private LoadTests() {}

    private static Map<String, Scenario> scenarios() {
        Map<String, Scenario> all = new LinkedHashMap<>();
        all.put("steady", Traffics::steady);
        all.put("burst", Traffics::burst);
        all.put("overload", Traffics::overload);
        all.put("many-offices", Traffics::manyOffices);
        all.put("hot-office", Traffics::hotOffice);
        all.put("million-open", OpenCalls::run);
        all.put("hep", LiveCalls::run);
        all.put("packed", PackedUploads::run);
        all.put("soak", Endurance::soak);
        all.put("history", Endurance::history);
        all.put("crash", Endurance::crash);
        all.put("duckdb", FileRaces::duckDb);
        all.put("duckdb-events", FileRaces::duckDbEvents);
        all.put("duckdb-even", FileRaces::duckDbEven);
        all.put("duckdb-even-events", FileRaces::duckDbEvenEvents);
        all.put("spellings", SpellingRaces::files);
        all.put("spellings-feeds", SpellingRaces::feeds);
        all.put("tshark", FileRaces::tshark);
        all.put("sip", FileRaces::sip);
        all.put("sip-library", SipLibrary::run);
        all.put("scaling", FileRaces::scaling);
        all.put("floor", FeedRaces::floor);
        all.put("floor-events", FeedRaces::floorEvents);
        all.put("kafka-streams", KafkaRaces::plainStreams);
        all.put("cluster", ClusterRaces::calls);
        all.put("cluster-events", ClusterRaces::events);
        all.put("topic", ClusterRaces::topic);
        all.put("flink", ClusterRaces::flink);
        all.put("failover", KafkaRaces::failover);
        all.put("cluster-restart", KafkaRaces::restart);
        all.put("random-order", Growth::randomOrder);
        all.put("factors", Growth::factors);
        all.put("pages", Growth::pages);
        all.put("browser", PageTimes::run);
        all.put("suspense", Growth::suspense);
        all.put("reprocess", Mending::speed);
        all.put("compare", Lookups::compare);
        all.put("call-book", CallBookTimes::run);
        all.put("simulation", Mending::simulation);
        all.put("mixed-traffic", Mending::mixedTraffic);
        all.put("broker-loss", BrokerLoss::run);
        all.put("jmh", bench -> org.openjdk.jmh.Main.main(new String[] {"-prof", "gc"}));
        all.put("fuzz", Fuzzing::run);
        return all;
    }

    public static void main(String[] names) throws Exception {
        if (names.length == 0 || !scenarios().keySet().containsAll(List.of(names))) {
            System.err.println(
                    "Name one or more of: " + String.join(" ", scenarios().keySet()));
            System.exit(2);
        }
        for (String name : names) {
            System.out.println("== " + name);
            try (Bench bench = new Bench(Path.of("target/load-tests", name).toAbsolutePath())) {
                scenarios().get(name).run(bench);
            } catch (Exception | AssertionError failed) {
                failed.printStackTrace();
                System.exit(1);
            }
        }
        System.exit(0);
    }
}
