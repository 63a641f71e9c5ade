package io.offhook.load;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.offhook.config.Resources;
import io.offhook.text.Decimals;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;

/** The same de-duplication, measuring, classifying and sums in DuckDB, on all cores. It stops before rounding and factors. */
public final class DuckDbPeer {
    /** Times become periods only after they are added up by hour, since converting each one would be slow. */
    private static final String QUERY = """
            WITH offices AS (FROM read_csv('%1$s/end-offices.csv', all_varchar = true)),
            trunks AS (FROM read_csv('%1$s/trunk-groups.csv', all_varchar = true)),
            %2$s,
            hours AS (
              SELECT end_office, trunk_group, direction, carrier, date_trunc('hour', coalesce(started, seized)) AS hour,
                     direction = 'originating' AND called // 10000000 IN (800, 833, 844, 855, 866, 877, 888) AS toll_free,
                     coalesce(origin.place = 'abroad' OR destination.place = 'abroad' OR origin.place <> destination.place
                              OR (origin.place = state AND destination.place = state), false) AS adequate,
                     count(*) AS calls, sum(coalesce(epoch_ms(released) - epoch_ms(started), 0)) AS ms
              FROM calls JOIN offices USING (end_office)
              LEFT JOIN places origin ON origin.code = calling // 10000000
              LEFT JOIN places destination ON destination.code = called // 10000000
              GROUP BY ALL)
            SELECT strftime(timezone(time_zone, timezone('UTC', hour)), '%%Y-%%m'), coalesce(lpad(hours.carrier::VARCHAR, 4, '0'), trunks.carrier),
                   hours.end_office, hours.trunk_group, direction, if(toll_free, 'toll-free', 'standard'), if(adequate, 'adequate', 'insufficient'),
                   sum(calls), sum(ms)
            FROM hours JOIN offices USING (end_office)
            JOIN trunks ON trunks.end_office = hours.end_office AND trunks.trunk_group::SMALLINT = hours.trunk_group
            GROUP BY ALL ORDER BY ALL
            """;

    /** The rows that DISTINCT must hold are made as narrow as they can be. */
    private static final String CALLS = """
            unique_calls AS (
                SELECT DISTINCT id, end_office, trunk_group, circuit, carrier, direction, calling, called, seized,
                       (epoch_ms(released) - epoch_ms(seized))::INTEGER AS until_released,
                       (epoch_ms(if(direction = 'terminating', answered, coalesce(acknowledged, seized))) - epoch_ms(seized))::INTEGER AS until_started
                FROM read_csv('%1$s', header = true, auto_detect = false, columns = {
                    'id': 'BIGINT', 'end_office': 'office', 'trunk_group': 'SMALLINT', 'circuit': 'SMALLINT',
                    'carrier': 'SMALLINT', 'direction': 'way', 'calling': 'BIGINT', 'called': 'BIGINT',
                    'seized': 'TIMESTAMP', 'acknowledged': 'TIMESTAMP', 'answered': 'TIMESTAMP', 'released': 'TIMESTAMP'})),
            calls AS (
                SELECT *, make_timestamp_ms(epoch_ms(seized) + until_started) AS started,
                       make_timestamp_ms(epoch_ms(seized) + until_released) AS released
                FROM unique_calls)
            """;

    /** Each IAM starts a new number on its circuit. Trunk group 103 is the one through a tandem. */
    private static final String CALLS_FROM_EVENTS = """
            events AS (SELECT DISTINCT * FROM read_csv('%1$s', header = true, auto_detect = false, columns = {
              'end_office': 'office', 'trunk_group': 'SMALLINT', 'circuit': 'SMALLINT', 'event': 'signal',
              'sender': 'side', 'carrier': 'SMALLINT', 'direction': 'way', 'calling': 'BIGINT', 'called': 'BIGINT',
              'time': 'TIMESTAMP'})),
            numbered AS (
              SELECT *, count(*) FILTER (event = 'iam') OVER (PARTITION BY end_office, trunk_group, circuit
                ORDER BY time, event ROWS UNBOUNDED PRECEDING) AS call FROM events),
            calls AS (
              SELECT end_office, trunk_group, any_value(direction) AS direction, any_value(calling) AS calling,
                any_value(called) AS called, any_value(carrier) AS carrier, min(time) AS seized,
                min(time) FILTER (event IN ('rel', 'rlc')) AS released,
                CASE WHEN any_value(direction) = 'terminating' THEN
                    if(min(time) FILTER (event = 'anm') <= released, min(time) FILTER (event = 'anm'), NULL)
                  WHEN trunk_group <> 103 THEN min(time)
                  ELSE min(time) FILTER (event IN ('exm', 'acm', 'anm')) END AS started
              FROM numbered WHERE call > 0 GROUP BY end_office, trunk_group, circuit, call HAVING released IS NOT NULL)
            """;

    private DuckDbPeer() {}

    public static void main(String[] arguments) throws SQLException {
        try (Connection database = DriverManager.getConnection("jdbc:duckdb:");
                Statement sql = database.createStatement()) {
            sql.execute("SET preserve_insertion_order = false; SET autoinstall_known_extensions = false");
            if (arguments.length > 3) {
                sql.execute(
                        "SET memory_limit = '" + arguments[3] + "'; SET temp_directory = '" + arguments[1] + ".spill'");
            }
            createPlaces(sql);
            sql.execute("CREATE TYPE office AS ENUM (SELECT end_office FROM read_csv('" + arguments[0]
                    + "/end-offices.csv') ORDER BY 1)");
            sql.execute(
                    "CREATE TYPE way AS ENUM ('originating', 'terminating'); CREATE TYPE side AS ENUM ('office', 'carrier'); CREATE TYPE signal AS ENUM ('iam', 'exm', 'acm', 'anm', 'rel', 'rlc')");
            String calls = (arguments[2].equals("events") ? CALLS_FROM_EVENTS : CALLS).formatted(arguments[1]);
            System.out.println("period,carrier,end_office,trunk_group,direction,traffic,detail,calls,seconds");
            try (ResultSet rows = sql.executeQuery(QUERY.formatted(arguments[0], calls))) {
                while (rows.next()) {
                    StringBuilder line = new StringBuilder();
                    for (int column = 1; column <= 8; column++) {
                        line.append(rows.getString(column)).append(',');
                    }
                    System.out.println(line + Decimals.seconds(rows.getLong(9)));
                }
            }
        }
    }

    static void createPlaces(Statement sql) throws SQLException {
        sql.execute("CREATE TABLE places AS FROM (VALUES " + places() + ") t(code, place)");
    }

    private static String places() {
        return new String(Resources.read("built-in/area-codes.txt"), UTF_8)
                .lines()
                .filter(line -> line.matches("([A-Z]{2}|abroad) .*"))
                .flatMap(line -> Arrays.stream(line.split(" "))
                        .skip(1)
                        .map(code -> "(" + code + ", '" + line.split(" ")[0] + "')"))
                .collect(joining(","));
    }
}
