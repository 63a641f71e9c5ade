package io.offhook.config;

import io.offhook.model.network.Factors;
import io.offhook.model.network.NetworkReader;
import io.offhook.model.network.Numbering;
import io.offhook.text.Labels;
import io.offhook.text.Mistake;
import io.offhook.text.Table;
import io.offhook.text.Workbooks;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Finds what a configuration directory holds and Offhook would not read. Where that is plainly meant to be read, the
 * directory is refused. Stored configurations are not put through this, so they always open.
 */
final class Oversights {
    static final Map<String, Table.Columns> TABLES = Map.of(
            "end-offices",
            NetworkReader.OFFICES,
            "trunk-groups",
            NetworkReader.TRUNK_GROUPS,
            "factors",
            Factors.COLUMNS,
            "accounts",
            Accounts.COLUMNS,
            "carriers",
            Carriers.COLUMNS,
            "adjustments",
            Adjustments.COLUMNS,
            "numbering",
            Numbering.COLUMNS);

    private static final Pattern MISNAMED_FILE = Pattern.compile(
            "(end-?offices?|trunk-?groups?|factors?|accounts?|carriers?|adjustments?|numbering|npa-?report|offhook)(?:-\\(\\d\\))?(\\.(csv|txt|tsv|xlsx?|ods|ya?ml))*");
    private static final Pattern MISPLACED_YAML =
            Pattern.compile("(tariff|mapping)/.*\\.ya?ml|(tariffs|mappings)/[^.~].*(\\.ya?ml\\.txt|/.*\\.ya?ml)");

    private Oversights() {}

    /** Returns the warnings. */
    static List<String> check(Path directory, ConfigurationFiles files) {
        List<String> warnings = new ArrayList<>();
        for (String name : unreadFiles(directory, files)) {
            Matcher misnamed = MISNAMED_FILE.matcher(ConfigurationFiles.plain(name));
            if (misnamed.matches()
                    && files.own().keySet().stream()
                            .noneMatch(read -> Labels.fold(read).startsWith(Labels.fold(misnamed.group(1))))) {
                throw new Mistake(
                        name
                                + " would not be read under that name: tables end in .csv or .xlsx, and are called end-offices, trunk-groups, factors, carriers, adjustments, numbering, accounts and npa_report; settings are in offhook.yaml");
            } else if (MISPLACED_YAML.matcher(ConfigurationFiles.plain(name)).matches()
                    && !name.matches("(?i).*/(old|archive|backups?)/.*")) {
                throw new Mistake(
                        name
                                + " would not be read there: put it straight under tariffs/ or mappings/, with a name that ends in .yaml");
            }
            warnings.add(name + " is not read");
        }
        new TreeMap<>(TABLES)
                .forEach((stem, columns) -> files.find(stem)
                        .ifPresent(name -> warnings.addAll(unreadParts(name, files.content(name), columns))));
        return warnings;
    }

    private static List<String> unreadFiles(Path directory, ConfigurationFiles files) {
        try (Stream<Path> paths = Files.walk(directory, 3)) {
            return paths.filter(Files::isRegularFile)
                    .map(path -> directory.relativize(path).toString().replace(File.separatorChar, '/'))
                    .filter(name -> !files.files().containsKey(name) && !name.matches("(.*/)?[.~].*"))
                    .sorted()
                    .limit(100)
                    .toList();
        } catch (IOException | UncheckedIOException unlisted) {
            return List.of();
        }
    }

    private static List<String> unreadParts(String name, byte[] content, Table.Columns columns) {
        List<String> warnings = new ArrayList<>();
        List<String> headed = new ArrayList<>();
        (Workbooks.isWorkbook(content) ? Workbooks.sheets(content, columns.required()) : Map.<String, Boolean>of())
                .forEach((sheet, hasHeader) -> {
                    if (hasHeader) {
                        headed.add(Labels.quote(sheet));
                    } else {
                        warnings.add("sheet " + Labels.quote(sheet) + " of " + name + " is not read");
                    }
                });
        if (headed.size() > 1) {
            throw new Mistake(name + ": sheets " + String.join(" and ", headed)
                    + " have the table's header, and only one sheet is read: put all the rows on one");
        }
        Table.otherColumns(name, content, columns)
                .forEach(column -> warnings.add("column " + Labels.quote(column) + " of " + name + " is not read"));
        return warnings;
    }
}
