package io.offhook.cli.option;

import picocli.CommandLine.Option;

/** The option of the commands that read records. */
public final class FormatOption {
    @Option(
            names = "--format",
            paramLabel = "NAME",
            description = "csv, jsonl, pcap, baf, emi or a mapping's name. By default the content tells.")
    public String name = "";
}
