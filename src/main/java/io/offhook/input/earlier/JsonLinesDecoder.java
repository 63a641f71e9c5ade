package io.offhook.input.earlier;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.async.ByteArrayFeeder;
import io.offhook.input.chunk.Chunk;
import io.offhook.input.record.Reason;
import io.offhook.input.record.RecordSink;
import io.offhook.input.record.Refusal;
import io.offhook.input.row.Column;
import io.offhook.text.Labels;
import io.offhook.text.SavedText;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Decodes JSON Lines. One Jackson parser is fed line after line, and is replaced only after a bad one. */
final class JsonLinesDecoder extends LineDecoder {
    private static final int DEEPEST_NESTING = 16;
    private static final JsonFactory JSON = JsonFactory.builder()
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(DEEPEST_NESTING)
                    .build())
            .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
            .build();
    private static final Map<String, Column> EXACT_NAMES =
            Arrays.stream(Column.values()).collect(Collectors.toMap(Column::toString, column -> column));

    private final RowReader reader;
    private final Cells cells;
    private @Nullable JsonParser parser;

    public JsonLinesDecoder(RowReader reader) {
        this.reader = reader;
        this.cells = reader.cells();
    }

    @Override
    protected void decode(Chunk chunk, long line, int from, int end, RecordSink sink) {
        sink.at(line, from, end + 1);
        String problem = parse(chunk.bytes(), from, end + 1);
        if (problem != null) {
            // It may be sound, but saved in Windows-1252.
            byte[] utf8 = SavedText.narrow(chunk.bytes(), from, end + 1)
                    .replace("\uFEFF", "")
                    .getBytes(UTF_8);
            problem = parse(utf8, 0, utf8.length);
        }
        if (problem == null) {
            reader.read(sink);
        } else {
            sink.onRefused(Refusal.of(Reason.BAD_RECORD, problem));
        }
    }

    /** Fills the cells, or says why not. */
    private @Nullable String parse(byte[] bytes, int from, int to) {
        cells.clear();
        try {
            if (parser == null) {
                parser = JSON.createNonBlockingByteArrayParser();
            }
            ((ByteArrayFeeder) parser.getNonBlockingInputFeeder()).feedInput(bytes, from, to);
            readObject(parser);
            return null;
        } catch (IOException invalid) {
            parser = null;
            String cause =
                    invalid instanceof JsonProcessingException json ? json.getOriginalMessage() : invalid.toString();
            return "not a JSON record: " + Labels.printable(cause.split("[(:]", 2)[0].strip());
        }
    }

    private void readObject(JsonParser json) throws IOException {
        if (json.nextToken() != JsonToken.START_OBJECT) {
            throw new JsonParseException("each line must hold one object");
        }
        int seen = 0;
        while (next(json) != JsonToken.END_OBJECT) {
            Column column = EXACT_NAMES.get(json.currentName());
            column = column == null ? Column.named(json.currentName()) : column;
            JsonToken value = next(json);
            if (column != null && (seen & 1 << column.ordinal()) != 0) {
                throw new JsonParseException(column + " appears twice");
            }
            seen |= column == null ? 0 : 1 << column.ordinal();
            if (value.isStructStart()) {
                readNested(json, column);
            } else if (column != null && value != JsonToken.VALUE_NULL) {
                cells.put(column, json.getTextCharacters(), json.getTextOffset(), json.getTextLength());
            }
        }
        if (json.nextToken() != JsonToken.NOT_AVAILABLE) {
            throw new JsonParseException("more follows the object on its line");
        }
    }

    /** Only {@code features} may be a list; the nested values of unknown names are passed over. */
    private void readNested(JsonParser json, @Nullable Column column) throws IOException {
        if (column != null && column != Column.FEATURES) {
            throw new JsonParseException(column + " must be text or a number");
        }
        StringBuilder listed = new StringBuilder();
        for (int depth = 1; depth > 0; ) {
            JsonToken token = next(json);
            depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
            listed.append(token.isScalarValue() ? json.getText() : "").append(' ');
        }
        if (column != null) {
            cells.put(column, listed.toString());
        }
    }

    private static JsonToken next(JsonParser json) throws IOException {
        JsonToken token = json.nextToken();
        if (token == null || token == JsonToken.NOT_AVAILABLE) {
            throw new JsonParseException("the line ends before the object does");
        }
        return token;
    }
}
