package dev.reusecast.tests.live;

import static org.assertj.core.api.Assertions.assertThat;

import dev.reusecast.cli.embedded.Ports;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** A job manager and task managers, each a process that has Flink's own jars and nothing else. */
final class StandaloneCluster implements AutoCloseable {
  /** What a Flink distribution has in its lib folder, by paths in Maven's repository. */
  private static final Pattern FLINK_LIBRARY =
      Pattern.compile(
          "/(flink-(?!connector-kafka|job)[\\w-]+|frocksdbjni|log4j-[\\w-]+|slf4j-api|kryo|minlog|objenesis|reflectasm|javassist"
              + "|snakeyaml-engine|snappy-java|lz4-java|async-profiler|commons-(cli|collections|compress|io|lang3|math3|text))/[^/]+/[^/]+\\.jar$");

  private static final String SETTINGS =
      """
      jobmanager.rpc.address: 127.0.0.1
      jobmanager.bind-host: 127.0.0.1
      rest.address: 127.0.0.1
      rest.bind-address: 127.0.0.1
      taskmanager.host: 127.0.0.1
      taskmanager.bind-host: 127.0.0.1
      taskmanager.numberOfTaskSlots: 1
      taskmanager.cpu.cores: 1
      taskmanager.memory.task.heap.size: 512m
      taskmanager.memory.task.off-heap.size: 64m
      taskmanager.memory.framework.heap.size: 128m
      taskmanager.memory.framework.off-heap.size: 128m
      taskmanager.memory.network.min: 32m
      taskmanager.memory.network.max: 32m
      taskmanager.memory.managed.size: 128m
      taskmanager.memory.jvm-metaspace.size: 256m
      taskmanager.memory.jvm-overhead.min: 192m
      taskmanager.memory.jvm-overhead.max: 192m
      heartbeat.interval: 1s
      pekko.ask.timeout: 60s
      parallelism.default: 2
      """;

  private final Path folder;
  private final List<JavaProcess> processes = new ArrayList<>();
  private final FlinkRest rest;

  StandaloneCluster(Path folder) throws IOException {
    this.folder = folder;
    int restPort = Ports.free();
    rest = new FlinkRest(URI.create("http://127.0.0.1:" + restPort));
    Files.writeString(
        folder.resolve("config.yaml"),
        SETTINGS
            + "rest.port: %d%njobmanager.rpc.port: %d%nexecution.checkpointing.dir: %s%n"
                .formatted(restPort, Ports.free(), folder.resolve("checkpoints").toUri()));
    start(
        "org.apache.flink.runtime.entrypoint.StandaloneSessionClusterEntrypoint",
        "--configDir",
        folder);
  }

  FlinkRest rest() {
    return rest;
  }

  JavaProcess addTaskManager() throws IOException {
    return start("org.apache.flink.runtime.taskexecutor.TaskManagerRunner", "--configDir", folder);
  }

  /** As {@code flink run --detached} does. */
  void submit(Path jar, Object... arguments) throws IOException {
    List<Object> command = new ArrayList<>(List.of("run", "--detached", jar));
    command.addAll(List.of(arguments));
    JavaProcess client = start("org.apache.flink.client.cli.CliFrontend", command.toArray());
    assertThat(client.awaitExit()).as(client.output()).isZero();
  }

  private JavaProcess start(String mainClass, Object... arguments) throws IOException {
    List<String> libraries =
        JavaProcess.ownClassPath().stream().filter(FLINK_LIBRARY.asPredicate()).toList();
    JavaProcess process =
        JavaProcess.start(
            folder, libraries, Map.of("FLINK_CONF_DIR", folder.toString()), mainClass, arguments);
    processes.add(process);
    return process;
  }

  @Override
  public void close() {
    processes.forEach(JavaProcess::close);
  }
}
