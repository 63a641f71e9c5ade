package io.offhook.cli;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import picocli.CommandLine;

/** Lists the commands in the help by the task that they serve. */
final class CommandGroups implements CommandLine.IHelpSectionRenderer {
    private static final List<Map.Entry<String, String>> GROUPS = List.of(
            Map.entry("Getting started", "demo init check inspect mediate completion"),
            Map.entry("Running a server", "serve reload balance work backup migrate"),
            Map.entry(
                    "The billing month",
                    "usage charges non-access toll notices coverage suspense estimate periods checklist close"),
            Map.entry("Invoices and revenue", "statement statements register summary"),
            Map.entry("Audits and disputes", "calls compare explain what-if history void-bills"),
            Map.entry("Putting mistakes right", "loads withdraw reprocess reopen"),
            Map.entry("Testing", "generate replay"));

    @Override
    public String render(CommandLine.Help help) {
        StringBuilder text = new StringBuilder();
        for (Map.Entry<String, String> group : GROUPS) {
            Map<String, CommandLine.Help> own = new LinkedHashMap<>();
            Stream.of(group.getValue().split(" "))
                    .forEach(name -> Optional.ofNullable(help.subcommands().get(name))
                            .ifPresent(command -> own.put(name, command)));
            text.append(own.isEmpty() ? "" : "\n" + group.getKey() + ":\n" + help.commandList(own));
        }
        return text.toString();
    }
}
