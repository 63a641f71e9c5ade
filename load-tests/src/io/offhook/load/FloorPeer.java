package io.offhook.load;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.offhook.input.frame.Lines;
import io.offhook.runtime.journal.Segment;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Stream;
import net.openhft.chronicle.queue.ExcerptAppender;
import net.openhft.chronicle.queue.impl.single.SingleChronicleQueue;
import net.openhft.chronicle.wire.DocumentContext;

/**
 * The floor: bytes from a socket into Chronicle Queue, one force for whatever has gathered, then an ACK. One thread
 * reads and counts lines while another writes. There is no checksum, parsing or mediation.
 */
public final class FloorPeer {
    private static final int BLOCK_BYTES = 256 * 1024;
    /** As much in flight as Offhook allows. */
    private static final int BLOCKS = 64;

    private record Block(ByteBuffer bytes, long recordsSoFar, SocketChannel from, boolean last) {}

    private final BlockingQueue<ByteBuffer> free = new ArrayBlockingQueue<>(BLOCKS);
    private final BlockingQueue<Block> filled = new LinkedBlockingQueue<>();

    private FloorPeer() {
        Stream.generate(() -> ByteBuffer.allocate(BLOCK_BYTES)).limit(BLOCKS).forEach(free::add);
    }

    public static void main(String[] arguments) throws IOException, InterruptedException {
        FloorPeer floor = new FloorPeer();
        new Thread(() -> floor.write(new Segment(Path.of(arguments[0]), 0))).start();
        try (ServerSocketChannel server =
                ServerSocketChannel.open().bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))) {
            System.out.println("The floor is ready: none:0/ and TCP port "
                    + server.socket().getLocalPort());
            while (server.isOpen()) {
                floor.read(server.accept().setOption(StandardSocketOptions.TCP_NODELAY, true));
            }
        }
    }

    @SuppressWarnings("ByteBufferBackingArray") // Every buffer here comes from allocate.
    private void read(SocketChannel socket) throws IOException, InterruptedException {
        long records = -1;
        for (boolean last = false; !last; ) {
            ByteBuffer bytes = free.take().clear();
            last = socket.read(bytes) < 0;
            records += Lines.count(bytes.array(), 0, bytes.position());
            filled.add(new Block(bytes, records, socket, last));
        }
    }

    private void write(Segment segment) {
        try (SingleChronicleQueue queue = segment.open(false);
                ExcerptAppender appender = queue.createAppender()) {
            appender.writeText("floor");
            try (FileChannel file = FileChannel.open(segment.file(), StandardOpenOption.WRITE)) {
                while (file.isOpen()) {
                    List<Block> group = new ArrayList<>(List.of(filled.take()));
                    filled.drainTo(group);
                    for (Block block : group) {
                        try (DocumentContext document = appender.writingDocument()) {
                            document.wire()
                                    .bytes()
                                    .writeInt(block.bytes().position())
                                    .write(
                                            block.bytes().array(),
                                            0,
                                            block.bytes().position());
                        }
                        free.add(block.bytes());
                    }
                    file.force(false);
                    acknowledge(group.get(group.size() - 1));
                }
            }
        } catch (IOException | InterruptedException failed) {
            throw new IllegalStateException(failed);
        }
    }

    private static void acknowledge(Block block) throws IOException {
        block.from().write(UTF_8.encode("ACK " + block.recordsSoFar() + "\n"));
        if (block.last()) {
            block.from().close();
        }
    }
}
