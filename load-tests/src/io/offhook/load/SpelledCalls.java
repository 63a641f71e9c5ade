package io.offhook.load;

import io.offhook.testing.Networks;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;

/**
 * One switch's calls, which DuckDB makes up, writes in any {@link Spelling}, and reads back.
 *
 * <p>{@code make SPELLING FILE FIRST COUNT} writes a file. {@code run SPELLING FILE} drops its duplicates, and measures,
 * classifies and sums its calls. {@code total FIRST COUNT} needs no file. Both print the calls and their milliseconds.
 */
public final class SpelledCalls {
    /** One row in a hundred is a copy. Trunk group 101 is direct, so its originating time starts at seizure. */
    private static final String CALLS = """
            WITH n AS (SELECT i = 0 is_first, i = %2$s - 1 is_last, %1$s + if(i %% 100 = 99, i - 50, i) id FROM range(%2$s) t(i)),
            h AS (SELECT *, TIMESTAMP '2026-04-01 00:00:00' + to_seconds(id * 2 // 5) seized,
              (hash(id) %% 1000000007)::BIGINT h, (hash(id, 1) %% 1000000007)::BIGINT g FROM n),
            calls AS (SELECT is_first, is_last, id, seized, [101, 202][1 + g %% 2] trunk_group,
              ['0288', '0333'][1 + g %% 2] carrier, ['originating', 'terminating'][1 + g // 2 %% 2] direction,
              ['602', '303', '208', '212'][1 + h // 4 %% 4] || (2000000 + g %% 7000000) calling,
              ['480', '720', '986', '312', '800'][1 + h // 16 %% 5] || (2000000 + h %% 7000000) "called",
              CASE WHEN g // 4 %% 10 < 7 THEN seized + to_seconds(2 + h %% 9) END answered,
              seized + to_seconds(20 + g %% 400) released,
              if(direction = 'originating' AND trunk_group = 101, seized, answered) started,
              coalesce(date_diff('second', answered, released), 0) talked,
              coalesce(date_diff('second', started, released), 0) billed FROM h)
            """;

    private static final String TOTAL =
            "SELECT count(*), 1000 * sum(billed) FROM (SELECT DISTINCT id, billed FROM calls)";

    private static final String JOB = """
            WITH calls AS (SELECT DISTINCT * FROM (%s)),
            lines AS (SELECT trunk_group, direction, date_trunc('day', seized), "called" // 10000000 = 800, o.place = d.place, count(*) n,
              sum(epoch_ms(released) - epoch_ms(if(direction = 'originating' AND trunk_group = 101, seized, answered))) ms
              FROM calls LEFT JOIN places o ON o.code = calling // 10000000 LEFT JOIN places d ON d.code = "called" // 10000000
              GROUP BY ALL)
            SELECT sum(n), sum(ms) FROM lines
            """;

    private SpelledCalls() {}

    /** It has every spelling's mapping, so Offhook must tell them apart. */
    static Networks network() {
        Networks network = new Networks().with("end-offices.csv", """
                        end_office,state,time_zone,tariff,sensor_id
                        PHNXAZMADS1,AZ,America/Phoenix,zayo-az,602001
                        """).with("trunk-groups.csv", """
                        end_office,trunk_group,routing,signaling,carrier,miles
                        PHNXAZMADS1,101,direct,ss7,0288,12
                        PHNXAZMADS1,202,tandem,ss7,0333,12
                        """);
        Spelling.ALL.stream()
                .filter(spelling -> !spelling.mapping().isEmpty())
                .forEach(spelling -> network.with("mappings/" + spelling.name() + ".yaml", spelling.mapping()));
        return network;
    }

    public static void main(String[] arguments) throws SQLException {
        try (Connection database = DriverManager.getConnection("jdbc:duckdb:");
                Statement sql = database.createStatement()) {
            sql.execute("SET autoinstall_known_extensions = false");
            switch (arguments[0]) {
                case "make" -> {
                    Spelling spelling = Spelling.named(arguments[1]);
                    sql.execute("COPY (%s SELECT %s FROM calls) TO '%s' (%s)"
                            .formatted(
                                    CALLS.formatted(arguments[3], arguments[4]),
                                    spelling.columns(),
                                    arguments[2],
                                    spelling.options()));
                }
                case "total" -> printSums(sql, CALLS.formatted(arguments[1], arguments[2]) + TOTAL);
                default -> {
                    sql.execute("SET preserve_insertion_order = false");
                    DuckDbPeer.createPlaces(sql);
                    String query = Spelling.named(arguments[1]).query();
                    printSums(sql, JOB.formatted(query.replace("FILE", "'" + arguments[2] + "'")));
                }
            }
        }
    }

    private static void printSums(Statement sql, String query) throws SQLException {
        try (ResultSet sums = sql.executeQuery(query)) {
            sums.next();
            System.out.println(sums.getString(1) + " " + sums.getString(2));
        }
    }
}
