package io.offhook.pipeline;

import io.vertx.core.DeploymentOptions;
import io.vertx.core.ThreadingModel;
import io.vertx.core.VerticleBase;
import io.vertx.core.Vertx;
import java.util.concurrent.TimeUnit;

/** A verticle with a thread of its own, which runs the tasks it is given in order. */
abstract class Stage extends VerticleBase {
    final void deploy(Vertx on, String name) {
        DeploymentOptions options = new DeploymentOptions()
                .setThreadingModel(ThreadingModel.WORKER)
                .setWorkerPoolName("offhook-" + name + "-" + System.identityHashCode(this))
                .setWorkerPoolSize(1)
                .setMaxWorkerExecuteTime(1)
                .setMaxWorkerExecuteTimeUnit(TimeUnit.DAYS);
        on.deployVerticle(this, options).await();
    }

    final void execute(Runnable task) {
        context.runOnContext(nothing -> task.run());
    }

    final void undeploy() {
        vertx.undeploy(deploymentID()).await();
    }
}
