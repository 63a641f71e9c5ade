package io.offhook.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.offhook.config.Configuration;
import io.offhook.config.ConfigurationFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/** Made-up configurations. */
public final class Networks {
    public static final Path EXAMPLE = Path.of("examples/network").toAbsolutePath();
    public static final Path WORKED_MONTH =
            Path.of("src/test/resources/worked-month").toAbsolutePath();

    private static final String[] STATES = {
        "AZ,America/Phoenix,zayo-az", "CO,America/Denver,zayo-co", "ID,America/Boise,zayo-id"
    };

    private final Map<String, byte[]> files = new HashMap<>();

    /**
     * PHX in Arizona and DEN in Colorado. At each, trunk group 1 is direct SS7 to carrier 0288, 2 is MF to 0222, 3 is
     * SS7 through a tandem with no carrier, and 9 is local.
     */
    public static Networks small() {
        return new Networks().with("end-offices.csv", """
                        end_office,state,time_zone,tariff,territory,point_code,sensor_id,exchanges
                        PHX,AZ,America/Phoenix,zayo-az,,5-1-1,602001,602555
                        DEN,CO,America/Denver,zayo-co,,5-1-2,303002,
                        """).with("trunk-groups.csv", """
                        end_office,trunk_group,routing,signaling,carrier,access,far_point_code,first_circuit,last_circuit,miles
                        PHX,1,direct,ss7,0288,,7-1-1,1,2000,12
                        PHX,2,direct,mf,0222,,,,,12
                        PHX,3,tandem,ss7,,,7-1-1,2001,4000,12
                        PHX,9,direct,ss7,,no,9-1-1,,,
                        DEN,1,direct,ss7,0288,,7-1-2,,,
                        DEN,2,direct,mf,0222,,,,,
                        DEN,3,tandem,ss7,,,8-1-2,,,
                        """);
    }

    /** Any number of end offices, each with three SS7 trunk groups that name their carriers. */
    public static Networks of(int offices) {
        StringBuilder rows = new StringBuilder("end_office,state,time_zone,tariff,point_code\n");
        StringBuilder groups =
                new StringBuilder("end_office,trunk_group,routing,signaling,carrier,far_point_code,miles\n");
        for (int i = 0; i < offices; i++) {
            String name = "OFFC%s%05d".formatted(STATES[i % 3].substring(0, 2), i);
            rows.append("%s,%s,5-%d-%d\n".formatted(name, STATES[i % 3], i / 256, i % 256));
            groups.append(
                    "%1$s,101,direct,ss7,0288,7-1-1,12\n%1$s,102,direct,ss7,0222,7-1-2,9\n%1$s,103,tandem,ss7,0333,7-1-3,20\n"
                            .formatted(name));
        }
        return new Networks()
                .with("end-offices.csv", rows.toString())
                .with("trunk-groups.csv", groups.toString())
                .with(
                        "factors.csv",
                        "factor,percent,received,carrier\npvu-company,10,2025-01-10,\npiu-reported,70,2025-01-10,0288\n");
    }

    /** As {@link #of}, with SIP trunk groups. */
    public static Networks sip(int offices) {
        Networks network = of(offices);
        return network.with(
                        "end-offices.csv",
                        network.text("end-offices.csv")
                                .replace("point_code", "point_code,address")
                                .replaceAll("(?m),5-(\\d+)-(\\d+)$", "$0,10.0.$1.$2"))
                .with(
                        "trunk-groups.csv",
                        network.text("trunk-groups.csv")
                                .replace("ss7", "sip")
                                .replace("miles", "miles,far_address")
                                .replaceAll("(?m),7-1-(\\d),\\d+$", "$0,198.51.100.$1"));
    }

    public static Networks copyOf(Path directory) {
        Networks copy = new Networks();
        copy.files.putAll(ConfigurationFiles.read(directory).own());
        return copy;
    }

    public Networks with(String name, String content) {
        return with(name, content.getBytes(UTF_8));
    }

    public Networks with(String name, byte[] content) {
        files.put(name, content);
        return this;
    }

    public Networks without(String name) {
        files.remove(name);
        return this;
    }

    public Networks replacing(String name, String text, String replacement) {
        assertThat(text(name)).contains(text);
        return with(name, text(name).replace(text, replacement));
    }

    public String text(String name) {
        return new String(files.get(name), UTF_8);
    }

    public Configuration read() {
        return Configuration.of(ConfigurationFiles.of(files));
    }

    public Path writeTo(Path directory) throws IOException {
        for (Map.Entry<String, byte[]> file : files.entrySet()) {
            Files.createDirectories(directory.resolve(file.getKey()).getParent());
            Files.write(directory.resolve(file.getKey()), file.getValue());
        }
        return directory;
    }
}
