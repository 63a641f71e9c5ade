package io.offhook.load;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.stream.Stream;

/**
 * One way in which a switch or a database writes the calls of {@link SpelledCalls}. To race another, add it to {@link #ALL}.
 *
 * @param columns what DuckDB selects from the calls to write the file
 * @param options the options of its COPY
 * @param query gives the calls back from FILE. It is empty where DuckDB has no reader
 * @param mapping how Offhook reads it, or empty if it needs none
 */
record Spelling(String name, String columns, String options, String query, String mapping) {
    private static final String WHOLE_LINES = "HEADER false, QUOTE '', ESCAPE '', DELIMITER '\u0001'";
    private static final String OWN = "id, 'PHNXAZMADS1' end_office, trunk_group, direction, ";
    private static final String OWN_NUMBERS = OWN + "calling, \"called\", ";
    private static final String OWN_ISO = OWN_NUMBERS + times("strftime(@, '%Y-%m-%dT%H:%M:%S')");
    private static final String TYPES = "'trunk_group': 'INT', 'calling': 'BIGINT', 'called': 'BIGINT', "
            + "'seized': 'TIMESTAMP', 'answered': 'TIMESTAMP', 'released': 'TIMESTAMP'";

    static final Spelling PLAIN = new Spelling("plain", OWN_ISO, "HEADER", ownColumns(""), "");

    static final List<Spelling> ALL = List.of(
            PLAIN,
            new Spelling("gzip", OWN_ISO, "HEADER, COMPRESSION gzip", ownColumns(", compression = 'gzip'"), ""),
            new Spelling(
                    "quoted",
                    OWN + "'+1' || calling calling, '+1' || \"called\" \"called\", seized, answered, released",
                    "HEADER, FORCE_QUOTE *",
                    "SELECT * REPLACE (calling % 10000000000 AS calling, \"called\" % 10000000000 AS \"called\") "
                            + ownColumns(""),
                    ""),
            new Spelling(
                    "us-dates",
                    OWN_NUMBERS + times("strftime(@, '%m/%d/%Y %I:%M:%S %p')"),
                    "HEADER",
                    ownColumns(", timestampformat = '%m/%d/%Y %I:%M:%S %p'"),
                    ""),
            new Spelling(
                    "epoch",
                    OWN_NUMBERS + times("epoch(@)::BIGINT + 7 * 3600"),
                    "HEADER",
                    "SELECT * EXCLUDE (seized, answered, released), " + times("make_timestamp(@ * 1000000)") + " "
                            + ownColumns("").replace("TIMESTAMP", "BIGINT"),
                    ""),
            new Spelling(
                    "jsonl",
                    OWN_ISO,
                    "FORMAT json",
                    "FROM read_json(FILE, format = 'newline_delimited', "
                            + "columns = {'id': 'BIGINT', 'end_office': 'TEXT', 'direction': 'TEXT', " + TYPES + "})",
                    ""),
            new Spelling("vendor", """
                    id "Sequence", 'CALL' "Type", 'PHNXAZMADS1' "Switch",
                    if(direction = 'originating', 'OUT-', 'IN-') || trunk_group "Route", calling "From", "called" "To",
                    strftime(seized, '%d.%m.%Y') "Date", strftime(seized, '%H:%M:%S') "Time",
                    date_diff('second', seized, answered) "Ring", date_diff('second', seized, released) "Held", 16 "Cause"
                    """, "HEADER, DELIMITER '|'", """
                    SELECT "Sequence", regexp_extract("Route", '^(?:IN|OUT)-(\\d+)', 1)::INT trunk_group,
                      if("Route" LIKE 'IN%', 'terminating', 'originating') direction, "From" calling, "To" "called",
                      "Date" + "Time" seized, "Date" + "Time" + to_seconds("Ring") answered,
                      "Date" + "Time" + to_seconds("Held") released
                    FROM read_csv(FILE, delim = '|', header = true, dateformat = '%d.%m.%Y') WHERE "Type" <> 'TEST'
                    """, """
                    delimiter: '|'
                    ignore:
                      - {column: Type, is: TEST}
                    fields:
                      id: {column: Sequence}
                      end_office: {column: Switch}
                      trunk_group: {column: Route, pattern: '^(?:IN|OUT)-(\\d+)'}
                      direction: {column: Route, pattern: '^(IN|OUT)', map: {IN: terminating, OUT: originating}}
                      calling: {column: From}
                      called: {column: To}
                      seized: {column: [Date, Time], format: 'dd.MM.uuuu HH:mm:ss'}
                      answered: {column: Ring, after: seized, unit: s}
                      released: {column: Held, after: seized, unit: s}
                    """),
            new Spelling("asterisk", """
                    concat('"","', calling, '","', "called", '","', if(direction = 'originating', 'to-carrier', 'from-carrier'),
                      '",""\"CALLER"" <', calling, '>","SIP/', if(direction = 'originating', 'pbx', trunk_group::TEXT),
                      printf('-%08x', 2 * id), '","SIP/', if(direction = 'originating', trunk_group::TEXT, 'pbx'),
                      printf('-%08x', 2 * id + 1), '","Dial","SIP/', "called", ',60","', seized, '",', '"' || answered || '"',
                      ',"', released, '",', date_diff('second', seized, released), ',', talked, ',"',
                      if(answered IS NULL, 'NO ANSWER', 'ANSWERED'), '","DOCUMENTATION","', epoch(seized)::BIGINT, '.', id, '",""')
                    """, WHOLE_LINES, """
                    SELECT column16, regexp_extract(if(column03 = 'from-carrier', column05, column06), '^SIP/(\\d+)-', 1)::INT trunk_group,
                      if(column03 = 'from-carrier', 'terminating', 'originating') direction, column01 calling,
                      column02 "called", column09 seized, column10 answered, column11 released
                    FROM read_csv(FILE, header = false, types = {'column16': 'TEXT'})
                    """, """
                    extends: asterisk
                    fields:
                      end_office: {value: PHNXAZMADS1}
                      trunk_group:
                        - {when: {direction: terminating}, column: 6, pattern: '^SIP/(\\d+)-'}
                        - {column: 7, pattern: '^SIP/(\\d+)-'}
                      direction: {column: 4, map: {from-carrier: terminating, to-carrier: originating}}
                    """),
            new Spelling("freeswitch", """
                    'CALLER', calling, "called", if(direction = 'originating', 'default', 'public'), seized,
                    coalesce(answered::TEXT, ''), released, date_diff('second', seized, released), talked,
                    if(answered IS NULL, 'NO_ANSWER', 'NORMAL_CLEARING'), md5(id::TEXT)::UUID, md5('b' || id)::UUID,
                    trunk_group, 'PCMU' read_codec, 'PCMU' write_codec
                    """, "HEADER false, FORCE_QUOTE *", """
                    SELECT column10, column12 trunk_group, if(column03 = 'public', 'terminating', 'originating') direction,
                      column01 calling, column02 "called", column04 seized, column05 answered, column06 released
                    FROM read_csv(FILE, header = false)
                    """, """
                    extends: freeswitch
                    fields:
                      end_office: {value: PHNXAZMADS1}
                      trunk_group: {column: 13}
                      direction: {column: 4, map: {public: terminating, default: originating}}
                    """),
            // The reader has not been tuned to this one.
            new Spelling("border", """
                    md5(id::TEXT) "Session", if(answered IS NULL, 'ATTEMPT', 'STOP') "Record",
                    if(direction = 'originating', 'core', 'peer' || trunk_group || '.example') "Ingress",
                    if(direction = 'originating', 'peer' || trunk_group || '.example', 'core') "Egress",
                    '(' || calling[:3] || ') ' || calling[4:6] || '-' || calling[7:] "Caller",
                    'sip:+1' || "called" || '@sbc.example' "Target",
                    upper(strftime(seized + INTERVAL 7 HOUR, '%d-%b-%y %I.%M.%S.%g %p')) "Invited",
                    talked * 1000 "Talk",
                    upper(strftime(released + INTERVAL 7 HOUR, '%d-%b-%y %I.%M.%S.%g %p')) "Ended"
                    """, "HEADER, DELIMITER '\t', NEW_LINE '\r\n'", """
                    SELECT "Session", regexp_extract(if("Ingress" = 'core', "Egress", "Ingress"), 'peer(\\d+)', 1)::INT trunk_group,
                      if("Ingress" = 'core', 'originating', 'terminating') direction,
                      translate("Caller", '() -', '')::BIGINT calling, "Target"[7:16]::BIGINT "called", "Invited" seized,
                      if("Record" = 'STOP', "Ended" - to_milliseconds("Talk"), NULL) answered, "Ended" released
                    FROM read_csv(FILE, delim = '\t', header = true, timestampformat = '%d-%b-%y %I.%M.%S.%g %p',
                      types = {'Invited': 'TIMESTAMP', 'Ended': 'TIMESTAMP'})
                    """, """
                    delimiter: tab
                    time_zone: UTC
                    fields:
                      id: {column: Session}
                      direction:
                        - {when: {column: Ingress, is: core}, value: originating}
                        - {value: terminating}
                      trunk_group:
                        - {column: Ingress, pattern: 'peer(\\d+)'}
                        - {column: Egress, pattern: 'peer(\\d+)'}
                      calling: {column: Caller}
                      called: {column: Target}
                      seized: {column: Invited, format: 'dd-MMM-yy hh.mm.ss.SSS a'}
                      answered: {when: {column: Record, is: STOP}, column: Talk, before: released, unit: ms}
                      released: {column: Ended, format: 'dd-MMM-yy hh.mm.ss.SSS a'}
                    """),
            new Spelling("nested", """
                    'c' || id uid, {'name': 'tg' || trunk_group, 'inbound': direction = 'terminating'} trunk,
                    {'from': '+1' || calling, 'to': '+1' || "called"} parties,
                    {'start': epoch_ms(seized + INTERVAL 7 HOUR), 'answer': coalesce(epoch_ms(answered + INTERVAL 7 HOUR), 0),
                      'end': epoch_ms(released + INTERVAL 7 HOUR)} stamps, ['PCMU', 'G729'] codecs
                    """, "FORMAT json", """
                    SELECT uid, trunk.name[3:]::INT trunk_group, if(trunk.inbound, 'terminating', 'originating') direction,
                      parties."from"[3:]::BIGINT calling, parties."to"[3:]::BIGINT "called", make_timestamp_ms(stamps.start) seized,
                      make_timestamp_ms(nullif(stamps.answer, 0)) answered, make_timestamp_ms(stamps."end") released
                    FROM read_json(FILE, format = 'newline_delimited')
                    """, """
                    kind: json
                    fields:
                      id: {column: uid}
                      trunk_group: {column: trunk.name, pattern: 'tg(.+)'}
                      direction: {column: trunk.inbound, map: {'true': terminating, 'false': originating}}
                      calling: {column: parties.from}
                      called: {column: parties.to}
                      seized: {column: stamps.start, format: epoch-ms}
                      answered: {column: stamps.answer, format: epoch-ms}
                      released: {column: stamps.end, format: epoch-ms}
                    """),
            new Spelling("emi", """
                    concat('110101', strftime(seized, '%y%m%d'), '10', calling, '000', '10', "called",
                      if(direction = 'originating', '1', '2'), printf('%04d', trunk_group), ' ', carrier, '00000',
                      strftime(seized, '%H%M%S'), printf('%04d%02d0', billed // 60, billed % 60), repeat('0', 36), '602001',
                      repeat(' ', 101))
                    """, WHOLE_LINES, """
                    SELECT line, line[41:44]::INT trunk_group, if(line[40] = '1', 'originating', 'terminating') direction,
                      line[15:24]::BIGINT calling, line[30:39]::BIGINT "called",
                      strptime(line[7:12] || line[55:60], '%y%m%d%H%M%S') seized, seized answered,
                      seized + to_seconds(line[61:64]::INT * 60 + line[65:66]::INT) released
                    FROM read_csv(FILE, header = false, columns = {'line': 'TEXT'})
                    """, ""),
            new Spelling("xml", """
                    concat(if(is_first, '<calls>', ''), '<call><id>', id, '</id><route>', trunk_group, '</route><way>', direction,
                      '</way><from>', calling, '</from><to>', "called", '</to><start>', strftime(seized, '%Y%m%d%H%M%S'),
                      '</start>', '<answer>' || strftime(answered, '%Y%m%d%H%M%S') || '</answer>',
                      '<end>', strftime(released, '%Y%m%d%H%M%S'), '</end></call>', if(is_last, '</calls>', ''))
                    """, WHOLE_LINES, "", """
                    kind: xml
                    records: call
                    fields:
                      id: {column: id}
                      end_office: {value: PHNXAZMADS1}
                      trunk_group: {column: route}
                      direction: {column: way}
                      calling: {column: from}
                      called: {column: to}
                      seized: {column: start, format: 'uuuuMMddHHmmss'}
                      answered: {column: answer, format: 'uuuuMMddHHmmss', optional: yes}
                      released: {column: end, format: 'uuuuMMddHHmmss'}
                    """),
            // RADIUS accounting from a Cisco gateway, as FreeRADIUS writes it to a detail file.
            new Spelling("cisco", """
                    concat_ws(chr(10) || chr(9), strftime(released, '%a %b %d %H:%M:%S %Y'),
                      'Acct-Session-Id = "' || printf('%08X', id) || '"', 'Acct-Status-Type = Stop', 'NAS-IP-Address = 192.0.2.10',
                      'Calling-Station-Id = "' || calling || '"', 'Called-Station-Id = "' || "called" || '"',
                      'h323-call-origin = "' || if(direction = 'originating', 'originate', 'answer') || '"',
                      'Cisco-AVPair = "' || if(direction = 'originating', 'out', 'in') || '-trunkgroup-label=' || trunk_group || '"',
                      strftime(seized, 'h323-setup-time = "%H:%M:%S.000 MST %a %b %d %Y"'),
                      strftime(coalesce(answered, released), 'h323-connect-time = "%H:%M:%S.000 MST %a %b %d %Y"'),
                      strftime(released, 'h323-disconnect-time = "%H:%M:%S.000 MST %a %b %d %Y"'),
                      'Acct-Session-Time = ' || talked) || chr(10)
                    """, WHOLE_LINES, "", """
                    extends: cisco
                    fields:
                      end_office: {value: PHNXAZMADS1}
                    """),
            // Bare records of structure 0625. Each field is decimal digits and the sign C, and a year has one digit.
            new Spelling("baf", """
                    unhex(concat_ws('C', '00530000AA00625', if(direction = 'originating', '110', '119'),
                      '036', '0602001', '036', '0602001', strftime(coalesce(answered, seized), '%y%m%d')[2:],
                      '00000', '0000000', if(answered IS NULL, '1', '0'), '0', '0', '000',
                      calling[:3], calling[4:], '0', '00' || "called"[:3], "called"[4:],
                      strftime(coalesce(answered, seized), '%H%M%S0'), printf('%06d%02d0', talked // 60, talked % 60),
                      carrier || '1', strftime(coalesce(started, seized), '%y%m%d')[2:],
                      strftime(coalesce(started, seized), '%H%M%S0'), printf('%06d%02d0', billed // 60, billed % 60),
                      '010', printf('3%04d', trunk_group), '0', '1', '3', ''))
                    """, "FORMAT blob", "", ""));

    static Spelling named(String name) {
        return ALL.stream().filter(each -> each.name.equals(name)).findFirst().orElseThrow();
    }

    boolean isReadByDuckDb() {
        return !query.isEmpty();
    }

    boolean isGzipped() {
        return options.contains("gzip");
    }

    private static String ownColumns(String options) {
        return "FROM read_csv(FILE" + options + ", header = true, types = {" + TYPES + "})";
    }

    /** The three times of a call, each in the place of the form's {@code @}. */
    private static String times(String form) {
        return Stream.of("seized", "answered", "released")
                .map(time -> form.replace("@", time) + " " + time)
                .collect(joining(", "));
    }
}
