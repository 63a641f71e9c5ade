package io.offhook.server.admin;

import io.offhook.model.call.Times;
import io.offhook.report.table.Report;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The long pieces of work that this node is doing, and how far each has got. */
public final class RunningJobs {
    private static final Logger LOG = LoggerFactory.getLogger(RunningJobs.class);
    private static final long LOG_EVERY_MS = 10_000;

    private final List<Job> jobs = new CopyOnWriteArrayList<>();

    final class Job implements AutoCloseable {
        private final String name;
        private final long most;
        private final long startedMs = System.currentTimeMillis();
        private long loggedMs = startedMs;
        private volatile long done;

        private Job(String name, long most) {
            this.name = name;
            this.most = most;
        }

        void reached(long records) {
            done = records;
            if (System.currentTimeMillis() - loggedMs >= LOG_EVERY_MS) {
                loggedMs = System.currentTimeMillis();
                LOG.info("{}: {} of at most {} records", name, records, most);
            }
        }

        @Override
        public void close() {
            jobs.remove(this);
        }
    }

    Job begin(String name, long mostRecords) {
        Job job = new Job(name, mostRecords);
        jobs.add(job);
        return job;
    }

    public Report report() {
        return Report.of(
                "work,started_at,records,of_at_most",
                row -> jobs.forEach(
                        job -> row.add(job.name, Times.format(job.startedMs), job.done, Math.max(job.done, job.most))));
    }
}
