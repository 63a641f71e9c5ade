package io.offhook.input.stream;

import io.offhook.input.chunk.Chunk;
import io.offhook.input.chunk.FileNote;
import io.offhook.input.frame.ChunkSink;
import io.offhook.input.frame.PassingSink;
import java.util.HashSet;
import java.util.Set;

/** Passes on the chunks of an archive's members, marked as that archive's. */
final class MemberSink extends PassingSink {
    private static final int MOST_REMEMBERED = 1000;

    private final String archive;

    private final Set<String> remarks = new HashSet<>();

    MemberSink(String archive, ChunkSink output) {
        super(output);
        this.archive = archive;
    }

    @Override
    public void onChunk(Chunk chunk) {
        output.onChunk(chunk.within(archive.length()));
    }

    /** Thousands of members may all give the same remark, which is kept only once anyway. */
    @Override
    public void onNote(FileNote note) {
        if (remarks.size() == MOST_REMEMBERED) {
            remarks.clear();
        }
        if (!note.isRemark() || remarks.add(note.problem())) {
            output.onNote(note);
        }
    }
}
