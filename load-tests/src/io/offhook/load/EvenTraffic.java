package io.offhook.load;

import io.offhook.testing.Networks;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;

/**
 * A second workload for the races with DuckDB, which owes nothing to Offhook's generator: four busy end offices, a call at
 * every beat, and every event in order. DuckDB both makes the files and does the job on them.
 *
 * <p>{@code make calls|events FILE COUNT} writes a file. {@code run calls|events FILE} prints its calls and their
 * milliseconds.
 */
public final class EvenTraffic {
    /** One row in a hundred is a copy. */
    private static final String MAKE_CALLS = """
            COPY (WITH n AS (SELECT (CASE WHEN i %% 100 = 99 THEN i - 50 ELSE i END) k FROM range(%s) t(i)),
            c AS (SELECT k, TIMESTAMP '2026-03-02 00:00:00' + to_milliseconds(k * 400) t,
                         (hash(k) %% 1000000007)::BIGINT h, (hash(k, 1) %% 1000000007)::BIGINT g FROM n)
            SELECT k id, ['PHNXAZMADS1','DNVRCOMADS2','BOISIDMADS3','LSTNIDSHDS4'][1 + h %% 4] end_office,
              ['101','202'][1 + g %% 2] trunk_group, 1 + h %% 900 circuit,
              ['originating','terminating'][1 + g // 2 %% 2] direction,
              ['602','303','208','212'][1 + h // 4 %% 4] || (2000000 + g %% 7000000) calling,
              ['480','720','986','312','800'][1 + h // 16 %% 5] || (2000000 + h %% 7000000) "called",
              strftime(t, '%%Y-%%m-%%dT%%H:%%M:%%S.%%gZ') seized,
              CASE WHEN g // 4 %% 10 < 7
                THEN strftime(t + to_milliseconds(2000 + h %% 9000), '%%Y-%%m-%%dT%%H:%%M:%%S.%%gZ') END answered,
              strftime(t + to_milliseconds(20000 + g %% 400000), '%%Y-%%m-%%dT%%H:%%M:%%S.%%gZ') released
            FROM c) TO '%s' (HEADER)
            """;

    /** The calls take 120,000 circuits in turn. */
    private static final String MAKE_EVENTS = """
            COPY (WITH c AS (SELECT k, k %% 120000 slot, TIMESTAMP '2026-03-02 12:00:00' + to_milliseconds(k * 4) t,
                         (hash(k) %% 1000000007)::BIGINT h, (hash(k, 1) %% 1000000007)::BIGINT g FROM range(%s) t(k)),
            e AS (SELECT *, t + to_milliseconds(CASE e WHEN 'iam' THEN 0 WHEN 'acm' THEN 500 WHEN 'anm' THEN 2000 + h %% 9000
                      WHEN 'rel' THEN 20000 + g %% 400000 ELSE 20040 + g %% 400000 END) "at"
                  FROM c, (VALUES ('iam'), ('acm'), ('anm'), ('rel'), ('rlc')) v(e) WHERE e <> 'anm' OR g // 4 %% 10 < 7)
            SELECT ['PHNXAZMADS1','DNVRCOMADS2','BOISIDMADS3','LSTNIDSHDS4'][1 + slot %% 4] end_office,
              ['101','202'][1 + slot // 4 %% 2] trunk_group, 1 + slot // 8 circuit, e "event",
              strftime("at", '%%Y-%%m-%%dT%%H:%%M:%%S.%%gZ') "time",
              CASE WHEN e = 'iam' THEN ['originating','terminating'][1 + g // 2 %% 2] END direction,
              CASE WHEN e = 'iam' THEN ['602','303','208','212'][1 + h // 4 %% 4] || (2000000 + g %% 7000000) END calling,
              CASE WHEN e = 'iam' THEN ['480','720','986','312','800'][1 + h // 16 %% 5] || (2000000 + h %% 7000000) END "called"
            FROM e ORDER BY "at") TO '%s' (HEADER)
            """;

    private static final String CALLS = """
            WITH records AS (SELECT DISTINCT * FROM read_csv('%s', header = true, types = {'trunk_group': 'INT',
                'calling': 'BIGINT', 'called': 'BIGINT', 'seized': 'TIMESTAMP', 'answered': 'TIMESTAMP', 'released': 'TIMESTAMP'})),
            calls AS (SELECT *, CASE WHEN direction = 'originating' AND trunk_group = 101 THEN seized ELSE answered END started
                FROM records),
            """;

    private static final String CALLS_FROM_EVENTS = """
            WITH events AS (SELECT DISTINCT * FROM read_csv('%s', header = true, types = {'trunk_group': 'SMALLINT',
                'circuit': 'SMALLINT', 'calling': 'BIGINT', 'called': 'BIGINT', 'time': 'TIMESTAMP'})),
            numbered AS (SELECT *, count(direction) OVER (PARTITION BY end_office, trunk_group, circuit
                ORDER BY "time" ROWS UNBOUNDED PRECEDING) n FROM events),
            assembled AS (SELECT end_office, trunk_group, any_value(direction) direction, any_value(calling) calling,
                any_value("called") "called", min("time") seized, min("time") FILTER ("event" = 'acm') acknowledged,
                min("time") FILTER ("event" = 'anm') answered, min("time") FILTER ("event" = 'rel') released
                FROM numbered GROUP BY end_office, trunk_group, circuit, n),
            calls AS (SELECT *, CASE WHEN direction = 'terminating' THEN answered WHEN trunk_group = 101 THEN seized
                ELSE acknowledged END started FROM assembled),
            """;

    private static final String SUMS = """
            lines AS (SELECT end_office, trunk_group, direction, date_trunc('day', seized), "called" // 10000000 = 800,
                o.place = d.place, count(*) n, sum(epoch_ms(released) - epoch_ms(started)) ms
                FROM calls LEFT JOIN places o ON o.code = calling // 10000000 LEFT JOIN places d ON d.code = "called" // 10000000
                GROUP BY ALL)
            SELECT sum(n), sum(ms) FROM lines
            """;

    private EvenTraffic() {}

    static Networks network() {
        StringBuilder groups = new StringBuilder("end_office,trunk_group,routing,signaling,carrier,miles\n");
        for (String office : new String[] {"PHNXAZMADS1", "DNVRCOMADS2", "BOISIDMADS3", "LSTNIDSHDS4"}) {
            groups.append("%1$s,101,direct,ss7,0288,12\n%1$s,202,tandem,ss7,0333,12\n".formatted(office));
        }
        return new Networks().with("trunk-groups.csv", groups.toString()).with("end-offices.csv", """
                end_office,state,time_zone,tariff,territory
                PHNXAZMADS1,AZ,America/Phoenix,zayo-az,
                DNVRCOMADS2,CO,America/Denver,zayo-co,
                BOISIDMADS3,ID,America/Boise,zayo-id,
                LSTNIDSHDS4,ID,America/Los_Angeles,zayo-id-2013,qwest-north
                """);
    }

    public static void main(String[] arguments) throws SQLException {
        boolean events = arguments[1].equals("events");
        try (Connection database = DriverManager.getConnection("jdbc:duckdb:");
                Statement sql = database.createStatement()) {
            sql.execute("SET autoinstall_known_extensions = false");
            if (arguments[0].equals("make")) {
                sql.execute((events ? MAKE_EVENTS : MAKE_CALLS).formatted(arguments[3], arguments[2]));
                return;
            }
            sql.execute("SET preserve_insertion_order = false");
            DuckDbPeer.createPlaces(sql);
            try (ResultSet sums =
                    sql.executeQuery((events ? CALLS_FROM_EVENTS : CALLS).formatted(arguments[2]) + SUMS)) {
                sums.next();
                System.out.println(sums.getString(1) + " " + sums.getString(2));
            }
        }
    }
}
