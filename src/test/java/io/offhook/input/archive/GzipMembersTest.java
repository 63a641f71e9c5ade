package io.offhook.input.archive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.offhook.testing.Samples;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class GzipMembersTest {
    private static final byte[] MEMBER = Samples.gzip(new byte[] {1, 2, 3});

    private static byte[] unpacked(byte[] packed, int bytesPerRead) throws IOException {
        InputStream whole = new ByteArrayInputStream(packed);
        InputStream pieces = new PieceStream() {
            @Override
            protected int readPiece(byte[] into, int from, int most) throws IOException {
                return whole.read(into, from, Math.min(most, bytesPerRead));
            }
        };
        try (InputStream plain = new GzipMembers("test", pieces, 4096)) {
            return plain.readAllBytes();
        }
    }

    private static byte[] twoMembers() {
        byte[] both = Arrays.copyOf(MEMBER, 2 * MEMBER.length);
        System.arraycopy(MEMBER, 0, both, MEMBER.length, MEMBER.length);
        return both;
    }

    @Test
    void shouldReadEveryMemberWhateverPaddingLiesBetween() throws IOException {
        Random random = new Random(1);
        for (int round = 0; round < 300; round++) {
            ByteArrayOutputStream plain = new ByteArrayOutputStream();
            ByteArrayOutputStream packed = new ByteArrayOutputStream();
            for (int members = 1 + random.nextInt(6); members > 0; members--) {
                byte[] content = new byte[random.nextInt(1 << random.nextInt(16))];
                random.nextBytes(content);
                plain.writeBytes(content);
                packed.writeBytes(Samples.gzip(content));
                packed.writeBytes(new byte[random.nextBoolean() ? 0 : random.nextInt(1 << random.nextInt(16))]);
            }

            assertThat(unpacked(packed.toByteArray(), 1 << random.nextInt(17))).isEqualTo(plain.toByteArray());
        }
    }

    @Test
    void shouldReadAnyNumberOfEmptyMembers() throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        byte[] empty = Samples.gzip(new byte[0]);
        for (int member = 0; member < 100_000; member++) {
            packed.writeBytes(empty);
        }
        packed.writeBytes(MEMBER);

        assertThat(unpacked(packed.toByteArray(), Integer.MAX_VALUE)).containsExactly(1, 2, 3);
    }

    @Test
    void shouldRefuseASecondMemberWhereverItIsCut() {
        for (int length = MEMBER.length + 1; length < 2 * MEMBER.length; length++) {
            byte[] cut = Arrays.copyOf(twoMembers(), length);

            assertThatThrownBy(() -> unpacked(cut, Integer.MAX_VALUE))
                    .hasMessage("test: the gzip data is damaged (it is cut short); copy it again");
        }
    }

    @Test
    void shouldNameTheDamagedPartOfAMember() {
        assertRefusedWithByte(MEMBER.length, "a header is missing");
        assertRefusedWithByte(MEMBER.length + 10, "its data is corrupt); withdraw any records");
        assertRefusedWithByte(2 * MEMBER.length - 8, "its checksum is wrong); withdraw any records");
    }

    private static void assertRefusedWithByte(int at, String how) {
        byte[] damaged = twoMembers();
        damaged[at] = (byte) 0xFF;
        assertThatThrownBy(() -> unpacked(damaged, Integer.MAX_VALUE)).hasMessageContaining(how);
    }
}
