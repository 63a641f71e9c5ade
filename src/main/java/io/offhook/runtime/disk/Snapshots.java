package io.offhook.runtime.disk;

import static java.util.Comparator.comparingLong;

import io.offhook.store.Store;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A node's snapshots: each a checkpoint of the store, named after the last journal entry in it, plus the runs of
 * identities it lists. One comes into being by a rename, after all its files are forced. The newest two are kept.
 */
public final class Snapshots {
    private static final Logger LOG = LoggerFactory.getLogger(Snapshots.class);
    private static final int KEPT = 2;
    /** Restart time must not follow the data's age. The rest is checked in the background. */
    private static final long MOST_BYTES_CHECKED = 256 << 20;

    private static final long BYTES_PER_SCRUB = 4 << 20;

    private final DataDirectory data;
    private final Path directory;
    /** Files that never change are forced and summed once. */
    private final Map<String, Integer> sealed = new HashMap<>();

    private final Set<String> unchecked = new HashSet<>();

    /** Only a saving: a run may still have been growing, so a snapshot forces it again. */
    private final Set<Path> forcedAhead = new HashSet<>();

    /** A checkpoint that is not yet safe on disk. */
    public record Draft(long entry, Set<String> runFiles, List<Path> runFilesSoFar) {}

    public Snapshots(DataDirectory data) {
        this.data = data;
        this.directory = data.root().resolve("snapshots");
    }

    /**
     * Lays the newest sound snapshot out as the live store, and returns its entry: 0 if there is none.
     *
     * @param thorough whether to read all of it first, as after a failure
     */
    public long restore(boolean thorough) throws IOException {
        Disk.deleteTree(data.live());
        Disk.deleteTree(draft());
        Files.createDirectories(directory);
        List<Path> snapshots = snapshots();
        for (int i = snapshots.size() - 1; i >= 0; i--) {
            Path snapshot = snapshots.get(i);
            try {
                unchecked.clear();
                check(Manifest.read(snapshot), thorough);
                layOut(snapshot);
                if (thorough) {
                    verifyLive();
                }
                return entry(snapshot);
            } catch (Damage | NoSuchFileException damaged) {
                LOG.warn(
                        "Snapshot {} is damaged ({}); falling back to the one before and the journal",
                        snapshot,
                        damaged.toString());
                Disk.deleteTree(directory.resolve("damaged"));
                Files.move(snapshot, directory.resolve("damaged"));
                Disk.deleteTree(data.live());
                sealed.clear();
                unchecked.clear();
            }
        }
        return 0;
    }

    /** A file that was damaged before its sum was taken shows it only in its own blocks. */
    private void verifyLive() throws IOException {
        try (RocksStore store = new RocksStore(data.live())) {
            store.verify();
        }
    }

    private void layOut(Path snapshot) throws IOException {
        Files.createDirectories(data.live());
        for (Manifest.Listed listed : Manifest.read(snapshot).files()) {
            Path file = data.root().resolve(listed.path());
            if (isSealed(file)) {
                sealed.put(Disk.name(file), listed.checksum());
            }
            if (file.startsWith(snapshot) && isSealed(file)) {
                Disk.share(file, data.live().resolve(Disk.name(file)));
            } else if (file.startsWith(snapshot)) {
                Files.copy(file, data.live().resolve(Disk.name(file)));
            }
        }
    }

    private void check(Manifest manifest, boolean thorough) throws IOException {
        long checked = 0;
        for (Manifest.Listed listed : manifest.files()) {
            Path file = data.root().resolve(listed.path());
            boolean inFull = thorough || !isSealed(file) || checked < MOST_BYTES_CHECKED;
            check(listed, inFull);
            if (!inFull) {
                unchecked.add(Disk.name(file));
            }
            checked += listed.size();
        }
    }

    private void check(Manifest.Listed listed, boolean inFull) throws IOException {
        Path file = data.root().resolve(listed.path());
        if (Files.size(file) != listed.size() || (inFull && Disk.checksum(file) != listed.checksum())) {
            throw new Damage(listed.path() + " does not match its checksum");
        }
    }

    /** Has every file checked again, a little at a time. */
    public void startScrub() {
        unchecked.addAll(sealed.keySet());
    }

    /** Checks some of the newest snapshot's files that are still to be checked. */
    public void scrub() throws IOException {
        List<Path> snapshots = unchecked.isEmpty() ? List.of() : snapshots();
        long checked = 0;
        for (Manifest.Listed listed : snapshots.isEmpty()
                ? List.<Manifest.Listed>of()
                : Manifest.read(snapshots.get(snapshots.size() - 1)).files()) {
            if (checked >= BYTES_PER_SCRUB) {
                return;
            }
            if (unchecked.remove(Disk.name(Path.of(listed.path())))) {
                check(listed, true);
                checked += listed.size();
            }
        }
        unchecked.clear();
    }

    /** Forces the newer runs early. Left to the next snapshot, they would hold up the journal's forces all at once. */
    public void forceAhead() throws IOException {
        for (Path file : Disk.list(data.identities())) {
            if (!sealed.containsKey(Disk.name(file)) && forcedAhead.add(file)) {
                Disk.force(file);
            }
        }
    }

    /** The quick part, done while every shard stands still at one entry. */
    public Draft begin(long entry, RocksStore store) throws IOException {
        Disk.deleteTree(draft());
        store.checkpoint(draft());
        Set<String> runFiles = new HashSet<>();
        store.forEach(IdentityRun.KEY, (key, value) -> runFiles.add(IdentityRun.fromBytes(value).file));
        return new Draft(entry, runFiles, Disk.list(data.identities()));
    }

    /** The slow part, done while the shards work on. */
    public void complete(Draft draft) throws IOException {
        Path snapshot = directory.resolve(Store.step(draft.entry()));
        List<Path> files = new ArrayList<>(Disk.list(draft()));
        draft.runFiles().forEach(name -> files.add(data.identities().resolve(name)));
        files.sort(comparingLong(file -> -file.toFile().lastModified()));
        List<Manifest.Listed> listed = new ArrayList<>();
        for (Path file : files) {
            Path finalPath = file.startsWith(draft()) ? snapshot.resolve(Disk.name(file)) : file;
            listed.add(new Manifest.Listed(data.root().relativize(finalPath).toString(), Files.size(file), seal(file)));
        }
        new Manifest(listed).write(draft());
        Disk.force(draft());
        Disk.force(Files.createDirectories(data.identities()));
        Disk.force(data.root());
        Files.move(draft(), snapshot, StandardCopyOption.ATOMIC_MOVE);
        Disk.force(directory);
        sealed.keySet().retainAll(files.stream().map(Disk::name).collect(Collectors.toSet()));
        forcedAhead.clear();
        prune(draft.runFilesSoFar());
    }

    private int seal(Path file) throws IOException {
        Integer checksum = sealed.get(Disk.name(file));
        if (checksum == null) {
            Disk.force(file);
            checksum = Disk.checksum(file);
            if (isSealed(file)) {
                sealed.put(Disk.name(file), checksum);
            }
        }
        return checksum;
    }

    private void prune(List<Path> runFiles) throws IOException {
        List<Path> snapshots = snapshots();
        Set<Path> unused = new HashSet<>(runFiles);
        for (int i = 0; i < snapshots.size(); i++) {
            if (i < snapshots.size() - KEPT) {
                Disk.deleteTree(Files.move(snapshots.get(i), draft()));
            } else {
                listedIn(snapshots.get(i)).forEach(unused::remove);
            }
        }
        for (Path file : unused) {
            Files.deleteIfExists(file);
        }
    }

    /** A snapshot whose list is damaged can never be used, so it holds on to nothing. */
    private List<Path> listedIn(Path snapshot) throws IOException {
        try {
            return Manifest.read(snapshot).files().stream()
                    .map(file -> data.root().resolve(file.path()))
                    .toList();
        } catch (Damage | NoSuchFileException damaged) {
            return List.of();
        }
    }

    /** Every file of the newest snapshot. */
    public List<Path> newestFiles() throws IOException {
        List<Path> snapshots = snapshots();
        Path newest = snapshots.get(snapshots.size() - 1);
        return Stream.concat(listedIn(newest).stream(), Stream.of(newest.resolve(Manifest.NAME)))
                .toList();
    }

    /** The journal is needed from the entry after this: all of it, until there is a snapshot to fall back on. */
    public long fallbackEntry() throws IOException {
        List<Path> snapshots = snapshots();
        return snapshots.size() < KEPT ? 0 : entry(snapshots.get(snapshots.size() - KEPT));
    }

    private List<Path> snapshots() throws IOException {
        return Disk.list(directory).stream()
                .filter(path -> Disk.name(path).matches("[0-9a-f]{16}"))
                .toList();
    }

    private Path draft() {
        return directory.resolve("draft");
    }

    private static long entry(Path snapshot) {
        return HexFormat.fromHexDigitsToLong(Disk.name(snapshot));
    }

    private static boolean isSealed(Path file) {
        return Stream.of(".sst", ".blob", ".run").anyMatch(Disk.name(file)::endsWith);
    }
}
