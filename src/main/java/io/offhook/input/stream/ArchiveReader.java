package io.offhook.input.stream;

import io.offhook.input.archive.Members;
import io.offhook.input.chunk.Layout;
import io.offhook.input.frame.ChunkSink;
import io.offhook.input.frame.Source;
import io.offhook.input.frame.TooLarge;
import io.offhook.input.mapped.Unrecognised;
import io.offhook.input.tap.PassedOver;
import io.offhook.text.Labels;
import io.offhook.text.Mistake;
import java.io.IOException;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads each member of an archive as a stream of its own, with one limit on their bytes for all. */
final class ArchiveReader {
    /** A member of any other name that is no file of records is named and passed over. */
    private static final Pattern SURELY_RECORDS =
            Pattern.compile("(?i).*\\.(csv|tsv|jsonl?|xml|xlsx|pcap|pcapng|baf|emi|cdr|gz|bz2|xz|zip|tar)");

    private static final Pattern FILE_SYSTEMS_OWN =
            Pattern.compile("(?i).*/|(.*/)?(\\._[^/]*|\\.DS_Store|Thumbs\\.db)");

    private final Source source;
    private final ChunkSink output;
    private final Upload upload;
    private final LibraryGuard guard;
    private final Map<PassedOver, Long> passedOver = new EnumMap<>(PassedOver.class);
    private @Nullable ContentReader openMember;
    private Optional<Layout> layout = Optional.empty();
    private @Nullable Mistake firstUnread;
    private long plainBytes;

    ArchiveReader(Source source, ChunkSink output, Upload upload, LibraryGuard guard) {
        this.source = source;
        this.output = new MemberSink(source.name(), output);
        this.upload = upload;
        this.guard = guard;
    }

    void readAll(Members members) throws IOException {
        Callable<Optional<Members.Member>> advance = () -> {
            Optional<Members.Member> next = Optional.ofNullable(members.next());
            next.ifPresent(member -> upload.unpacking().countMember());
            return next;
        };
        for (Optional<Members.Member> next = guard.call(advance); next.isPresent(); next = guard.call(advance)) {
            if (!FILE_SYSTEMS_OWN.matcher(next.get().name()).matches()) {
                read(next.get());
            }
        }
        if (layout.isEmpty() && firstUnread != null) {
            throw firstUnread;
        }
        if (!members.doubt().isEmpty()) {
            output.remark(source.name(), members.doubt());
        }
    }

    private void read(Members.Member member) throws IOException {
        ContentReader content = new ContentReader(
                source.inner(member.name(), plainBytes), output, upload, guard.around(member.content()));
        openMember = content;
        try (content) {
            content.readAll();
            layout = layout.or(content::layout);
            content.passedOver().forEach((kind, count) -> passedOver.merge(kind, count, Long::sum));
        } catch (TooLarge pastWhatWasLeft) {
            throw new TooLarge(source.mostBytes());
        } catch (Unrecognised unread) {
            if (member.name().isEmpty() || SURELY_RECORDS.matcher(member.name()).matches()) {
                throw unread;
            }
            output.remark(
                    source.name(),
                    Labels.quote(member.name()) + " in it is not read, since it holds no records that Offhook knows");
            firstUnread = firstUnread == null ? unread : firstUnread;
        } finally {
            openMember = null;
        }
        plainBytes += content.plainBytes();
    }

    void flush() {
        if (openMember != null) {
            openMember.flush();
        }
    }

    long plainBytes() {
        return plainBytes;
    }

    Optional<Layout> layout() {
        return layout;
    }

    Map<PassedOver, Long> passedOver() {
        return passedOver;
    }
}
