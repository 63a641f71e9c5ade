package io.offhook.input.document;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.offhook.input.document.PlainRecords.Line;
import io.offhook.input.mapped.Mapping.Kind;
import io.offhook.testing.Texts;
import io.offhook.text.PastLimit;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.xml.stream.XMLStreamException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RecordsTest {
    private static final int SEEDS = 1000;

    @Test
    void shouldWriteBlocksAsTheirTreesWouldBeWritten() throws IOException {
        for (int seed = 0; seed < SEEDS; seed++) {
            byte[] document = new RandomDocuments(seed).blocks();
            assertThat(read(Kind.BLOCKS, inPieces(document, seed)))
                    .as("seed %d", seed)
                    .isEqualTo(PlainRecords.ofBlocks(document));
        }
    }

    @Test
    void shouldWriteXmlAsItsTreesWouldBeWritten() throws IOException, XMLStreamException {
        for (int seed = 0; seed < SEEDS; seed++) {
            byte[] document = new RandomDocuments(seed).xml();
            assertThat(read(Kind.XML, inPieces(document, seed)))
                    .as("seed %d", seed)
                    .isEqualTo(PlainRecords.ofXml(document, "cdr"));
        }
    }

    @Test
    void shouldWriteJsonAsItsTreesWouldBeWritten() throws IOException {
        for (int seed = 0; seed < SEEDS; seed++) {
            byte[] document = new RandomDocuments(seed).json();
            assertThat(read(Kind.JSON, inPieces(document, seed)))
                    .as("seed %d", seed)
                    .isEqualTo(PlainRecords.ofJson(document));
        }
    }

    @Test
    void shouldCopyLinesOfJsonAsJacksonWouldWriteThem() throws IOException {
        for (int seed = 0; seed < SEEDS; seed++) {
            Random random = new Random(seed);
            Supplier<String> value = () -> Texts.oneOf(
                    random.nextInt(10) > 0
                            ? "7~-3~\"a: b\"~\"\"~null~true~1.5"
                            : "1.50~0.5~-0~1e3~\"é\"~\"\\/\"~[1, 2]",
                    random);
            String lines = Stream.generate(() -> Texts.oneOf(
                                    "{\"a\":%s,\"b\":{\"c\":%s}}~{\"a\" : %s, \"b\": [%s]} ~{\"a\":%s,\"a\":%s}~{\"a\":%s,\"c\":%s}\r\n",
                                    random)
                            .formatted(value.get(), value.get()))
                    .limit(60)
                    .collect(Collectors.joining("\n", "", Texts.oneOf("~\n~\n{\n\"a\":1}\n", random)));
            byte[] sound = lines.getBytes(UTF_8);
            byte[] damaged = Texts.damaged(lines, "~\"~,~}~0~ ~\r~\n", random).getBytes(UTF_8);

            assertThat(read(Kind.JSON, inPieces(sound, seed))).isEqualTo(PlainRecords.ofJson(sound));
            assertThat(outcome(new JsonLineRecords(inPieces(damaged, seed))))
                    .isEqualTo(outcome(new JsonRecords(new ByteArrayInputStream(damaged), "", 0)));
        }
    }

    private static List<String> outcome(Records records) {
        List<String> all = new ArrayList<>();
        try {
            for (Records.Found found = records.next(); found != null; found = records.next()) {
                all.add(found.line() + " " + found.text());
            }
        } catch (IOException refused) {
            all.add(refused.getMessage());
        }
        return all;
    }

    @Test
    void shouldStillFindRepeatsAfterMoreNamesThanItRemembers() throws IOException {
        String blocks = IntStream.range(0, 20_000)
                .mapToObj(i -> "a = 1\nn" + i + " = 2\na = 3\n\n")
                .collect(Collectors.joining());

        assertThat(read(Kind.BLOCKS, blocks)).isEqualTo(PlainRecords.ofBlocks(blocks.getBytes(UTF_8)));
    }

    @Test
    void shouldTakeABlockUpToItsLimit() throws IOException {
        String most = "a = 1\n" + "x".repeat(Records.MOST_CHARACTERS - "a = 1".length());

        assertThat(read(Kind.BLOCKS, most + "\n\n" + most)).hasSize(2);
        assertThatThrownBy(() -> read(Kind.BLOCKS, most + "x\n"))
                .hasMessage("the block at line 2 is longer than 1048576 characters");
    }

    @Test
    void shouldTakeAsManyValuesAsTheLimitSays() throws IOException {
        String elements = "<a>1</a>".repeat(Records.MOST_VALUES - 1);
        String members = "\"a\":1,".repeat(Records.MOST_VALUES - 2);

        assertThat(read(Kind.XML, "<cdr>" + elements + "</cdr>")).hasSize(1);
        assertThat(read(Kind.JSON, "{" + members + "\"b\":1}")).containsExactly(new Line(1, "{\"a\":1,\"b\":1}"));
        assertThatThrownBy(() -> read(Kind.XML, "<cdr b=''>" + elements + "</cdr>"))
                .hasMessage("the record at line 1 has more than 50000 values");
        assertThatThrownBy(() -> read(Kind.JSON, "{" + members + "\"b\":1,\"c\":1}"))
                .hasMessageStartingWith("a record has more than 50000 values");
    }

    @ParameterizedTest
    @ValueSource(ints = {Records.MOST_CHARACTERS + 1, 5 * Records.MOST_CHARACTERS})
    void shouldRefuseLongTextInAnXmlRecordAndSkipItOutside(int length) throws IOException {
        String text = "x".repeat(length);

        assertThat(read(Kind.XML, "<all>" + text + "<cdr a='1'/></all>")).hasSize(1);
        assertThatThrownBy(() -> read(Kind.XML, "<all>\n<cdr>" + text + "</cdr></all>"))
                .hasMessage("line 2: a record is longer than 1048576 characters");
    }

    @ParameterizedTest
    @ValueSource(strings = {"<all> <a b='%s'/></all>", "<all> <%s/></all>", "<!DOCTYPE a [%s]><a/>"})
    void shouldRefuseAnOverlongTokenEvenAfterSkippedText(String document) {
        assertThatThrownBy(() -> read(Kind.XML, document.formatted("x".repeat(5 << 20))))
                .isInstanceOf(PastLimit.class);
    }

    @Test
    void shouldLimitTheDepthNamesAndAttributesOfXml() throws IOException {
        String attributes =
                IntStream.range(0, 10_000).mapToObj(i -> " a" + i + "=''").collect(Collectors.joining());

        assertThat(read(Kind.XML, "<cdr>".repeat(64) + "</cdr>".repeat(64))).hasSize(1);
        assertThat(read(Kind.XML, "<cdr " + "n".repeat(1000) + "=''/>")).hasSize(1);
        assertThat(read(Kind.XML, "<cdr" + attributes + "/>")).hasSize(1);
        assertThatThrownBy(() -> read(Kind.XML, "<a>".repeat(65))).hasMessageContaining("more than 64 deep");
        assertThatThrownBy(() -> read(Kind.XML, "<cdr " + "n".repeat(1001) + "=''/>"))
                .hasMessageContaining("a name is longer");
        assertThatThrownBy(() -> read(Kind.XML, "<cdr b=''" + attributes + "/>"))
                .hasMessageContaining("more than 10000 attributes");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"<cdr>a</b>", "<cdr>a & b", "<cdr>\u0001", "<cdr a=1/>", "<cdr>a", "a]]>", "<p:cdr/>", "&n;"})
    void shouldNameTheLineOfMalformedXml(String fault) {
        assertThatThrownBy(() -> read(Kind.XML, "<all>\r\n<cdr/>\n" + fault))
                .isInstanceOf(IOException.class)
                .hasMessageStartingWith("line 3: ");
    }

    @ParameterizedTest
    @ValueSource(strings = {"<cdr>AT&T</cdr>", "<note>AT&T</note>", "&T", "<cdr a='AT&T'/>"})
    void shouldNameAStrayAmpersandHoweverMuchFollowsIt(String fault) {
        for (int records : new int[] {1, 1_000_000}) {
            assertThatThrownBy(() -> read(Kind.XML, "<all>\n" + fault + "\n<cdr/>".repeat(records) + "</all>"))
                    .hasMessageStartingWith("line 2: ")
                    .hasMessageContaining("&amp;");
        }
    }

    @Test
    void shouldReadNoDtd(@TempDir Path folder) throws IOException {
        String declarations = "<!ATTLIST cdr a CDATA 'unread'><!ENTITY n 'unread'>";
        Path dtd = Files.writeString(folder.resolve("cdr.dtd"), declarations);

        for (String doctype : List.of(
                "<!DOCTYPE cdr SYSTEM '" + dtd.toUri() + "'>",
                "<!DOCTYPE cdr [<!ENTITY % outside SYSTEM '" + dtd.toUri() + "'> %outside;]>",
                "<!DOCTYPE cdr [" + declarations + "]>")) {
            assertThat(read(Kind.XML, doctype + "<cdr/>")).containsExactly(new Line(1, "{}"));
            assertThatThrownBy(() -> read(Kind.XML, doctype + "<cdr>&n;</cdr>"))
                    .hasMessageContaining("&n; is not one of XML's own");
        }
    }

    private static List<Line> read(Kind kind, String document) throws IOException {
        return read(kind, new ByteArrayInputStream(document.getBytes(UTF_8)));
    }

    private static List<Line> read(Kind kind, InputStream in) throws IOException {
        Records records = DocumentReader.open(kind, in, kind == Kind.XML ? "cdr" : "");
        List<Line> lines = new ArrayList<>();
        for (Records.Found found = records.next(); found != null; found = records.next()) {
            lines.add(new Line(found.line(), found.text()));
        }
        return lines;
    }

    /** As from a socket, a read may give any part of what was asked for. */
    private static InputStream inPieces(byte[] document, long seed) {
        Random random = new Random(seed);
        int largest = seed % 2 == 0 ? 20 : 100_000;
        return new ByteArrayInputStream(document) {
            @Override
            public synchronized int read(byte[] into, int from, int length) {
                return super.read(into, from, Math.min(length, 1 + random.nextInt(largest)));
            }

            @Override
            public synchronized int available() {
                return 0;
            }
        };
    }
}
