package io.offhook.input.earlier;

import io.offhook.input.chunk.Layout;
import io.offhook.input.edition.Edition;
import io.offhook.input.frame.BillingScope;
import io.offhook.input.frame.Decoder;
import io.offhook.input.mapped.Mappings;
import io.offhook.input.row.OneCall;

/** The decoders of CSV, JSON Lines and mapped records that can read by any edition's rules. */
public final class EarlierDecoders {
    private EarlierDecoders() {}

    /** Today's decoder, which also says that the earlier ones may have read a chunk otherwise, so that copies are looked for. */
    public static Decoder doubting(Decoder today, Layout layout, Mappings mappings) {
        boolean joinsById = mappings.find(layout.mapping())
                .filter(mapping -> mapping.oneCall() == OneCall.BY_ID)
                .isPresent();
        return (chunk, sink) -> {
            sink.onReadAnew(Edition.BEFORE_SWITCH_FORMS);
            if (joinsById) {
                sink.onReadAnew(Edition.BEFORE_LEGS);
            }
            today.decode(chunk, sink);
        };
    }

    public static Decoder of(Layout layout, BillingScope scope, Mappings mappings) {
        RowReader rows = new RowReader(scope);
        rows.readAs(layout);
        return switch (layout.format()) {
            case CSV -> new CsvDecoder(layout, rows);
            case JSONL -> new JsonLinesDecoder(rows);
            default -> new MappedDecoder(layout, mappings, scope.network(), rows);
        };
    }
}
