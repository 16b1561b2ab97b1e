package dev.reusecast.job.stage;

import dev.reusecast.job.kafka.AccessRecord;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.flink.api.java.tuple.Tuple4;
import org.jspecify.annotations.Nullable;

/**
 * Which model serves which volume, as the markers in each partition have said.
 *
 * <p>This belongs to partitions rather than volumes, and nothing says which subtask will read a
 * partition after a restore. So each subtask saves all that it knows and receives what all knew,
 * and of two choices the one at the later offset holds.
 */
final class ModelChoices {
  private static final String ALL = AccessRecord.Switch.ALL_VOLUMES;

  private record Choice(long offset, String model) {}

  private final @Nullable String initialModel;
  private final Map<Integer, Map<String, Choice>> byPartition = new HashMap<>();

  ModelChoices(@Nullable String initialModel) {
    this.initialModel = initialModel;
  }

  /** A choice for all volumes replaces the earlier choices for single ones. */
  void choose(int partition, long offset, String volume, String model) {
    Map<String, Choice> choices = byPartition.computeIfAbsent(partition, p -> new HashMap<>());
    boolean overruled =
        Stream.of(choices.get(ALL), choices.get(volume))
            .anyMatch(c -> c != null && c.offset() >= offset);
    if (!overruled) {
      if (volume.equals(ALL)) {
        choices.values().removeIf(choice -> choice.offset() < offset);
      }
      choices.put(volume, new Choice(offset, model));
    }
  }

  @Nullable String modelOf(int partition, String volume) {
    Map<String, Choice> choices = byPartition.getOrDefault(partition, Map.of());
    Choice choice = choices.getOrDefault(volume, choices.get(ALL));
    return choice == null ? initialModel : choice.model();
  }

  /** Rows of partition, offset, volume and model. Partition -1 holds the initial model. */
  List<Tuple4<Integer, Long, String, String>> save() {
    List<Tuple4<Integer, Long, String, String>> rows = new ArrayList<>();
    if (initialModel != null) {
      rows.add(Tuple4.of(-1, 0L, ALL, initialModel));
    }
    byPartition.forEach(
        (partition, choices) ->
            choices.forEach(
                (volume, c) -> rows.add(Tuple4.of(partition, c.offset(), volume, c.model()))));
    return rows;
  }

  /**
   * A restart that names a new initial model is the latest choice for all volumes. One that names
   * the same, or none, changes nothing.
   */
  static ModelChoices restore(
      Iterable<Tuple4<Integer, Long, String, String>> rows, @Nullable String initialModel) {
    String savedInitial = null;
    for (var row : rows) {
      savedInitial = row.f0 < 0 ? row.f3 : savedInitial;
    }
    if (initialModel != null && !initialModel.equals(savedInitial)) {
      return new ModelChoices(initialModel);
    }
    ModelChoices choices = new ModelChoices(savedInitial);
    for (var row : rows) {
      if (row.f0 >= 0) {
        choices.choose(row.f0, row.f1, row.f2, row.f3);
      }
    }
    return choices;
  }
}
