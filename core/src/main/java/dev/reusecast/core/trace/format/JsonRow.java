package dev.reusecast.core.trace.format;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.reusecast.core.trace.Request;
import dev.reusecast.core.trace.text.BadRow;
import dev.reusecast.core.trace.text.Numerals;
import dev.reusecast.core.trace.text.Quoted;
import java.io.IOException;
import java.nio.CharBuffer;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the JSON object of one request. It is reused from line to line, by one thread. */
public final class JsonRow {
  private static final JsonFactory JSON =
      new JsonFactoryBuilder()
          .disable(JsonFactory.Feature.CHARSET_DETECTION)
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          .build();
  private static final int MAX_NUMBER_CHARS = 96;

  private enum Field {
    VOLUME,
    DISK,
    TIME,
    OFFSET,
    LENGTH,
    BLOCK,
    OP;

    static final Map<String, Field> BY_KEY =
        Stream.of(values()).collect(Collectors.toMap(field -> field.key, field -> field));

    final String key = name().toLowerCase(Locale.ROOT);
  }

  private final @Nullable RowSink warnings;
  private final Set<Field> present = EnumSet.noneOf(Field.class);
  private final byte[] numeral = new byte[MAX_NUMBER_CHARS];
  private String volume = "";
  private Operation operation = Operation.READ;
  private long disk;
  private long timeNanos;
  private long address;
  private long length;

  public JsonRow(@Nullable RowSink warnings) {
    this.warnings = warnings;
  }

  /** Takes in one object, or throws {@link BadRow}. Keys that it does not know are ignored. */
  public void read(byte[] bytes, int from, int count) {
    present.clear();
    operation = Operation.READ;
    disk = 0;
    timeNanos = Request.NO_TIME;
    try (JsonParser json = JSON.createParser(bytes, from, count)) {
      if (json.nextToken() != JsonToken.START_OBJECT) {
        throw new BadRow(
            Quoted.of(bytes, from, from + count) + " is not a JSON object; write one a line");
      }
      for (String key = json.nextFieldName(); key != null; key = json.nextFieldName()) {
        json.nextToken();
        readField(key, json);
      }
      if (json.nextToken() != null) {
        throw new BadRow(Quoted.of(bytes, from, from + count) + " has more after its JSON object");
      }
    } catch (IOException e) {
      throw new BadRow(Quoted.of(bytes, from, from + count) + " is not valid JSON");
    }
    checkComplete();
  }

  public Operation operation() {
    return operation;
  }

  /** The request, if the operation is an access. */
  public Request request() {
    boolean write = operation == Operation.WRITE;
    if (present.contains(Field.BLOCK)) {
      return new Request(volume, 0, timeNanos, address, 0, write, true);
    }
    long offset = Extents.offsetBytes(address, 1);
    int lengthBytes = Extents.lengthBytes(length, 1);
    Extents.checkEnd(offset, lengthBytes);
    return new Request(volume, disk(), timeNanos, offset, lengthBytes, write, false);
  }

  String volume() {
    return volume;
  }

  int disk() {
    return (int) disk;
  }

  private void readField(String key, JsonParser json) throws IOException {
    Field field = Field.BY_KEY.get(key);
    if (field == null) {
      field = Field.BY_KEY.get(key.strip().toLowerCase(Locale.ROOT));
    }
    if (field == null) {
      json.skipChildren();
      return;
    }
    if (!present.add(field)) {
      throw new BadRow("the field " + field.key + " is given twice");
    }
    JsonToken token = json.currentToken();
    if (token != JsonToken.VALUE_STRING && !token.isNumeric()) {
      throw new BadRow(
          field.key + " " + Quoted.of(json.getText()) + " is neither text nor a number");
    }
    CharBuffer text =
        CharBuffer.wrap(json.getTextCharacters(), json.getTextOffset(), json.getTextLength());
    switch (field) {
      case VOLUME ->
          volume =
              !volume.isEmpty() && volume.contentEquals(text)
                  ? volume
                  : VolumeNames.checked(text.toString().strip());
      case OP -> operation = operation(text);
      case TIME -> timeNanos = TimeScale.SECONDS.nanos(numeral, 0, copy(text, field), warnings);
      case DISK -> disk = whole(text, field);
      case OFFSET, BLOCK -> address = whole(text, field);
      case LENGTH -> length = whole(text, field);
    }
  }

  private void checkComplete() {
    require(Field.VOLUME);
    if (disk < 0 || disk >= Request.MAX_DISKS) {
      throw new BadRow(
          "disk "
              + Long.toUnsignedString(disk)
              + " is past the limit of "
              + (Request.MAX_DISKS - 1));
    }
    if (present.contains(Field.BLOCK)) {
      if (present.contains(Field.OFFSET) || present.contains(Field.LENGTH) || disk != 0) {
        throw new BadRow("block stands in place of offset, length and disk; give one or the other");
      }
    } else if (operation.isAccess()) {
      require(Field.OFFSET);
      require(Field.LENGTH);
      operation = length == 0 ? Operation.EMPTY : operation;
    }
  }

  private void require(Field field) {
    if (!present.contains(field)) {
      throw new BadRow("the field " + field.key + " is missing");
    }
  }

  private static Operation operation(CharBuffer text) {
    Operation named =
        "read".contentEquals(text)
            ? Operation.READ
            : "write".contentEquals(text) ? Operation.WRITE : Opcodes.word(text.toString());
    if (named == null) {
      throw new BadRow("op " + Quoted.of(text.toString()) + " is neither read nor write");
    }
    return named;
  }

  private long whole(CharBuffer text, Field field) {
    return Numerals.whole(numeral, 0, copy(text, field), field.key);
  }

  private int copy(CharBuffer text, Field field) {
    int count = text.length();
    for (int i = 0; i < count; i++) {
      char c = text.charAt(i);
      if (i == MAX_NUMBER_CHARS || c > Byte.MAX_VALUE || c == ',') {
        throw new BadRow(field.key + " " + Quoted.of(text.toString()) + " is not a number");
      }
      numeral[i] = (byte) c;
    }
    return count;
  }
}
