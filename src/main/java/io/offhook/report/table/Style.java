package io.offhook.report.table;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.util.RawValue;
import io.offhook.text.Labels;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How a report is written. */
public enum Style {
    TABLE("text/plain; charset=utf-8"),
    CSV("text/csv; charset=utf-8"),
    JSON("application/json");

    private final String mediaType;

    Style(String mediaType) {
        this.mediaType = mediaType;
    }

    public String mediaType() {
        return mediaType;
    }

    public void write(Report report, Writer out) throws IOException {
        switch (this) {
            case TABLE -> TextTable.write(report, out);
            case CSV -> CsvOutput.write(report, out);
            case JSON -> writeJson(report, out);
        }
        out.flush();
    }

    private static void writeJson(Report report, Writer out) throws IOException {
        JsonGenerator json = new JsonFactory().createGenerator(out);
        json.writeStartArray();
        report.rows().writeTo(cells -> {
            try {
                writeObject(json, report.columns(), cells);
            } catch (IOException failed) {
                throw new UncheckedIOException(failed);
            }
        });
        json.writeEndArray();
        json.writeRaw('\n');
        json.flush();
    }

    private static void writeObject(JsonGenerator json, List<String> columns, @Nullable Object[] cells)
            throws IOException {
        json.writeStartObject();
        for (int i = 0; i < cells.length; i++) {
            json.writeFieldName(columns.get(i));
            if (cells[i] == null) {
                json.writeNull();
            } else if (Report.isNumber(cells[i])) {
                json.writeNumber(Report.text(cells[i]));
            } else {
                json.writeString(Report.text(cells[i]));
            }
        }
        json.writeEndObject();
    }

    /** The rows as a value that Jackson writes as an array of objects, with each number just as a report shows it. */
    public static List<RawValue> asJsonValue(Report report) {
        return jsonObjects(report).stream().map(RawValue::new).toList();
    }

    /** Each row as a JSON object. */
    public static List<String> jsonObjects(Report report) {
        JsonFactory factory = new JsonFactory();
        List<String> objects = new ArrayList<>();
        report.rows().writeTo(cells -> {
            StringWriter text = new StringWriter();
            try (JsonGenerator json = factory.createGenerator(text)) {
                writeObject(json, report.columns(), cells);
            } catch (IOException impossible) {
                throw new UncheckedIOException(impossible);
            }
            objects.add(text.toString());
        });
        return objects;
    }

    @Override
    public String toString() {
        return Labels.of(this);
    }
}
