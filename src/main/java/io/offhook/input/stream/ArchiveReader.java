package io.offhook.input.stream;

import io.offhook.input.archive.Members;
import io.offhook.input.archive.Packing;
import io.offhook.input.archive.Unpacking;
import io.offhook.input.chunk.Layout;
import io.offhook.input.frame.ChunkSink;
import io.offhook.input.frame.Source;
import io.offhook.input.frame.Spill;
import io.offhook.input.frame.TooLarge;
import io.offhook.input.mapped.Mappings;
import io.offhook.input.mapped.Unrecognised;
import io.offhook.input.tap.PassedOver;
import io.offhook.text.Labels;
import io.offhook.text.Mistake;
import io.offhook.text.PastLimit;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import org.apache.commons.compress.archivers.zip.UnsupportedZipFeatureException;
import org.jspecify.annotations.Nullable;

/** Reads each member of an archive as a stream of its own, with one limit on their bytes for all. */
final class ArchiveReader implements WholeFileFramer.Reader {
    /** A member of any other name that is no file of records is named and passed over. */
    private static final Pattern SURELY_RECORDS =
            Pattern.compile("(?i).*\\.(csv|tsv|jsonl?|xml|xlsx|pcap|pcapng|baf|emi|cdr|gz|bz2|xz|zip|tar)");

    private static final Pattern FILE_SYSTEMS_OWN =
            Pattern.compile("(?i).*/|(.*/)?(\\._[^/]*|\\.DS_Store|Thumbs\\.db)");

    private final Source source;
    private final Mappings mappings;
    private final ChunkSink output;
    private final Members members;
    private final Unpacking unpacking;
    private final long bytesHeldAround;
    private final ByteBuffer buffer = ByteBuffer.allocate(64 * 1024);
    private final Map<PassedOver, Long> passedOver = new EnumMap<>(PassedOver.class);
    private @Nullable OpenMember openMember;
    private Optional<Layout> layout = Optional.empty();
    private @Nullable Mistake firstUnread;
    private long plainBytes;
    private boolean prepared;

    private static final class OpenMember {
        final Members.Member member;
        final RecordStream stream;
        boolean ended;

        OpenMember(Members.Member member, RecordStream stream) {
            this.member = member;
            this.stream = stream;
        }
    }

    ArchiveReader(Source source, Mappings mappings, ChunkSink output, Packing packing, Spill held, Unpacking unpacking)
            throws IOException {
        this.source = source;
        this.mappings = mappings;
        this.output = new MemberSink(source.name(), output);
        this.unpacking = unpacking;
        this.bytesHeldAround = unpacking.heldBytes();
        this.members = guarded(() -> packing.open(held.rewound(), unpacking));
    }

    /** The libraries meet damage with exceptions of any kind. */
    private static <T> T guarded(Callable<T> library) throws IOException {
        try {
            return library.call();
        } catch (PastLimit sound) {
            throw sound;
        } catch (UnsupportedZipFeatureException unread) {
            throw new PastLimit("a member is encrypted, or packed in a way that is not read: unpack it first");
        } catch (Exception damaged) {
            throw new IOException(damaged instanceof EOFException ? "it is cut short" : damaged.getMessage(), damaged);
        }
    }

    @Override
    public boolean step() throws IOException {
        if (!prepared) {
            prepared = guarded(members::prepare);
            return false;
        }
        OpenMember current = openMember;
        if (current == null) {
            return !openNext();
        }
        try {
            if (feed(current)) {
                layout = layout.or(current.stream::layout);
                current.stream.passedOver().forEach((kind, count) -> passedOver.merge(kind, count, Long::sum));
                plainBytes += current.stream.plainBytes();
                openMember = null;
            }
        } catch (TooLarge pastWhatWasLeft) {
            throw new TooLarge(source.mostBytes());
        } catch (Unrecognised unread) {
            current.stream.close();
            if (current.member.name().isEmpty()
                    || SURELY_RECORDS.matcher(current.member.name()).matches()) {
                throw unread;
            }
            output.remark(
                    source.name(),
                    Labels.quote(current.member.name())
                            + " in it is not read, since it holds no records that Offhook knows");
            firstUnread = firstUnread == null ? unread : firstUnread;
            plainBytes += current.stream.plainBytes();
            openMember = null;
        }
        return false;
    }

    private boolean openNext() throws IOException {
        Optional<Members.Member> next = guarded(() -> Optional.ofNullable(members.next()));
        if (next.isEmpty() && layout.isEmpty() && firstUnread != null) {
            throw firstUnread;
        }
        if (next.isPresent()) {
            unpacking.countMember();
        } else if (!members.doubt().isEmpty()) {
            output.remark(source.name(), members.doubt());
        }
        next.filter(member -> !FILE_SYSTEMS_OWN.matcher(member.name()).matches())
                .ifPresent(member -> openMember = new OpenMember(
                        member,
                        new RecordStream(source.inner(member.name(), plainBytes), mappings, output, unpacking)));
        buffer.limit(0);
        return next.isPresent();
    }

    private boolean feed(OpenMember current) throws IOException {
        if (!buffer.hasRemaining() && !current.ended) {
            int count = guarded(() -> current.member.content().read(buffer.array()));
            buffer.clear().limit(Math.max(0, count));
            current.ended = count < 0;
        }
        current.stream.accept(buffer);
        return current.ended && current.stream.finishSome();
    }

    @Override
    public void close() {
        if (openMember != null) {
            openMember.stream.close();
        }
        unpacking.backTo(bytesHeldAround);
    }

    @Override
    public long plainBytes() {
        return plainBytes;
    }

    @Override
    public Optional<Layout> layout() {
        return layout;
    }

    @Override
    public Map<PassedOver, Long> passedOver() {
        return passedOver;
    }
}
