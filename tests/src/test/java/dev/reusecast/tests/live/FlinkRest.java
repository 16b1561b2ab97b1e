package dev.reusecast.tests.live;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.List;

/** The one job of a cluster, as the dashboard sees it. */
public record FlinkRest(URI cluster) {
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private static final ObjectMapper JSON = new ObjectMapper();

  String text(String path) {
    try {
      return HTTP.send(
              HttpRequest.newBuilder(cluster.resolve(path)).build(),
              HttpResponse.BodyHandlers.ofString())
          .body();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  public JsonNode get(String path) {
    try {
      return JSON.readTree(text(path));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public String job() {
    return "/jobs/" + get("/jobs").at("/jobs/0/id").asText();
  }

  /** The addresses of the job's own metric of this name, one for each subtask that has it. */
  public List<String> metricPaths(String name) {
    String job = job();
    List<String> paths = new ArrayList<>();
    for (JsonNode vertex : get(job).path("vertices")) {
      String metrics = job + "/vertices/" + vertex.path("id").asText() + "/metrics";
      get(metrics).findValuesAsText("id").stream()
          .filter(id -> id.endsWith(".reusecast." + name))
          .forEach(id -> paths.add(metrics + "?get=" + id));
    }
    return paths;
  }

  public double sum(List<String> metricPaths) {
    return metricPaths.stream().mapToDouble(path -> get(path).at("/0/value").asDouble()).sum();
  }

  /** The sum over all subtasks. */
  public double metric(String name) {
    return sum(metricPaths(name));
  }
}
