package io.offhook.input.stream;

import static java.util.stream.Collectors.joining;

import io.offhook.input.archive.PieceStream;
import io.offhook.input.frame.TooLarge;
import io.offhook.text.Labels;
import io.offhook.text.Mistake;
import io.offhook.text.PastLimit;
import java.io.EOFException;
import java.io.InputStream;
import java.util.concurrent.Callable;
import org.apache.commons.compress.archivers.zip.UnsupportedZipFeatureException;

/**
 * Turns what a library throws at a damaged file, which may be an exception of any kind, into a refusal that names the file.
 * What comes from the streams beneath the library is not about this layer, and passes as it is.
 *
 * @param what the file's kind, such as "zip data"
 */
record LibraryGuard(String source, String what) {
    <T> T call(Callable<T> library) {
        try {
            return library.call();
        } catch (Mistake | TooLarge | InputFailure beneath) {
            throw beneath;
        } catch (UnsupportedZipFeatureException unread) {
            throw refusal(new PastLimit("a member is encrypted, or packed in a way that is not read: unpack it first"));
        } catch (EOFException cut) {
            throw refusal(new EOFException("it is cut short"));
        } catch (Exception failed) {
            throw refusal(failed);
        }
    }

    InputStream around(InputStream library) {
        return new PieceStream() {
            @Override
            protected int readPiece(byte[] into, int from, int most) {
                return call(() -> library.read(into, from, most));
            }
        };
    }

    Mistake refusal(Exception failed) {
        if (failed instanceof PastLimit) {
            return new Mistake(source + ": " + failed.getMessage());
        }
        String how = String.valueOf(failed.getMessage()).lines().limit(2).collect(joining(" "));
        return new Mistake(source + ": the " + what + " cannot be read (" + Labels.printable(how) + "); copy it again");
    }
}
