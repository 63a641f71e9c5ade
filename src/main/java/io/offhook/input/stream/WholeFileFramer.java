package io.offhook.input.stream;

import static java.util.stream.Collectors.joining;

import io.offhook.input.chunk.Layout;
import io.offhook.input.frame.ChunkSink;
import io.offhook.input.frame.Framer;
import io.offhook.input.frame.Spill;
import io.offhook.input.tap.PassedOver;
import io.offhook.text.Labels;
import io.offhook.text.Mistake;
import io.offhook.text.PastLimit;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Holds a whole archive or document, since the libraries that read those cannot be fed a piece at a time. */
final class WholeFileFramer extends Framer {
    /** Reads what was held. */
    interface Reader {
        /** Does a small part of the work, and says whether that was the last. */
        boolean step() throws IOException;

        Optional<Layout> layout();

        default void close() {}

        default long plainBytes() {
            return 0;
        }

        default Map<PassedOver, Long> passedOver() {
            return Map.of();
        }
    }

    interface Opener {
        Reader open(Spill held) throws IOException;
    }

    private final Spill held = new Spill();
    private final Opener opener;
    private final String what;
    private final BooleanSupplier hasTurn;
    private @Nullable Reader reader;

    /**
     * @param what its kind, for messages
     * @param hasTurn says whether there is memory to read it yet
     */
    WholeFileFramer(String source, ChunkSink output, String what, BooleanSupplier hasTurn, Opener opener) {
        super(source, output);
        this.what = what;
        this.hasTurn = hasTurn;
        this.opener = opener;
    }

    @Override
    protected int frame(byte[] bytes, int size, boolean last) {
        held.write(bytes, size);
        return size;
    }

    boolean step() {
        if (reader == null && !hasTurn.getAsBoolean()) {
            return false;
        }
        try {
            reader = reader == null ? opener.open(held) : reader;
            return reader.step();
        } catch (PastLimit past) {
            throw new Mistake(source + ": " + past.getMessage());
        } catch (IOException damaged) {
            throw new Mistake(source + ": the " + what + " cannot be read ("
                    + Labels.printable(String.valueOf(damaged.getMessage())
                            .lines()
                            .limit(2)
                            .collect(joining(" "))) + "); copy it again");
        }
    }

    void close() {
        if (reader != null) {
            reader.close();
        }
        held.close();
    }

    long plainBytes() {
        return reader == null ? 0 : reader.plainBytes();
    }

    Optional<Layout> layout() {
        return reader == null ? Optional.empty() : reader.layout();
    }

    @Override
    public Map<PassedOver, Long> passedOver() {
        return reader == null ? Map.of() : reader.passedOver();
    }
}
