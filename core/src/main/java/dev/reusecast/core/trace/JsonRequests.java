package dev.reusecast.core.trace;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.reusecast.core.InputException;
import java.io.IOException;
import java.math.BigDecimal;

/** The JSON form of a request, in files and on Kafka alike. */
public final class JsonRequests {
  private static final ObjectMapper JSON = new ObjectMapper();

  private JsonRequests() {}

  /** Reads one request, or throws an {@link InputException} with the cause. */
  public static Request parse(byte[] bytes, int from, int length) {
    JsonNode node;
    try {
      node = JSON.readTree(bytes, from, length);
    } catch (IOException e) {
      throw new InputException("not valid JSON", e);
    }
    String volume = node.path("volume").asText("");
    if (volume.isEmpty()) {
      throw new InputException("the field volume is missing");
    }
    long time = node.has("time") ? Math.round(node.get("time").asDouble() * 1e9) : Request.NO_TIME;
    boolean write = node.path("op").asText().equals("write");
    if (node.has("block")) {
      long block = node.get("block").bigIntegerValue().longValue();
      return new Request(volume, 0, time, block, 0, write, true);
    }
    long offset = node.path("offset").asLong(-1);
    long size = node.path("length").asLong(-1);
    if (offset < 0 || size < 1 || size > Request.MAX_LENGTH_BYTES) {
      throw new InputException("offset or length is missing or out of range");
    }
    return new Request(volume, node.path("disk").asInt(), time, offset, (int) size, write, false);
  }

  /** One line, without its line break. */
  public static String format(Request request) {
    ObjectNode node = JSON.createObjectNode().put("volume", request.volume());
    if (request.disk() != 0) {
      node.put("disk", request.disk());
    }
    if (request.timeNanos() != Request.NO_TIME) {
      node.put("time", BigDecimal.valueOf(request.timeNanos(), 9));
    }
    if (request.blockId()) {
      node.put("block", new BigDecimal(Long.toUnsignedString(request.offset())));
    } else {
      node.put("offset", request.offset()).put("length", request.lengthBytes());
    }
    return node.put("op", request.write() ? "write" : "read").toString();
  }
}
