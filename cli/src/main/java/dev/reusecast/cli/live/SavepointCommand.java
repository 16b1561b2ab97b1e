package dev.reusecast.cli.live;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.reusecast.core.InputException;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Asks a running job for a savepoint, through Flink's REST interface. */
@Command(
    name = "savepoint",
    description =
        "Save a running job's state, for run --from-savepoint. Prints the savepoint's folder.",
    footer = {"%nExample:", "  reusecast savepoint --state-dir state"})
final class SavepointCommand implements Callable<Integer> {
  private static final long POLL_MILLIS = 200;

  @Spec private CommandSpec spec;

  @Option(
      names = "--state-dir",
      paramLabel = "DIR",
      description = "The state folder of the run. Required.")
  private @Nullable Path stateFolder;

  @Option(
      names = {"-o", "--out"},
      paramLabel = "DIR",
      description =
          "The folder to make the savepoint's folder in. Default: savepoints, in the state folder.")
  private @Nullable Path parent;

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (stateFolder == null) {
      throw new InputException("name the run's folder with --state-dir");
    }
    InputException notRunning = new InputException("no job is running on " + stateFolder);
    URI job = StateFolder.jobOf(stateFolder).orElseThrow(() -> notRunning);
    Path target =
        Objects.requireNonNullElse(parent, stateFolder.resolve("savepoints")).toAbsolutePath();
    try {
      spec.commandLine().getOut().println(take(job, target).orElseThrow(() -> notRunning));
    } catch (ConnectException e) {
      throw notRunning;
    }
    return 0;
  }

  /** Empty if whatever answers does not know the job. */
  private static Optional<String> take(URI job, Path target)
      throws IOException, InterruptedException {
    ObjectMapper json = new ObjectMapper();
    HttpClient http = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    String order =
        json.writeValueAsString(Map.of("target-directory", target.toString(), "cancel-job", false));
    HttpResponse<String> accepted =
        http.send(
            HttpRequest.newBuilder(URI.create(job + "/savepoints"))
                .POST(HttpRequest.BodyPublishers.ofString(order))
                .build(),
            HttpResponse.BodyHandlers.ofString());
    if (accepted.statusCode() != 202) {
      return Optional.empty();
    }
    String id = json.readTree(accepted.body()).path("request-id").asText();
    HttpRequest status = HttpRequest.newBuilder(URI.create(job + "/savepoints/" + id)).build();
    JsonNode answer;
    do {
      Thread.sleep(POLL_MILLIS);
      answer = json.readTree(http.send(status, HttpResponse.BodyHandlers.ofString()).body());
    } while (answer.at("/status/id").asText().equals("IN_PROGRESS"));
    JsonNode location = answer.at("/operation/location");
    if (!location.isTextual()) {
      List<String> causes =
          answer
              .at("/operation/failure-cause/stack-trace")
              .asText()
              .lines()
              .filter(line -> !line.startsWith("\t"))
              .toList();
      throw new IOException(
          "the savepoint failed: " + (causes.isEmpty() ? answer : causes.get(causes.size() - 1)));
    }
    return Optional.of(location.asText().replaceFirst("^file:", ""));
  }
}
