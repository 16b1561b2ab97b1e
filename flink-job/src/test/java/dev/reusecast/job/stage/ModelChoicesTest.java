package dev.reusecast.job.stage;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.flink.api.java.tuple.Tuple4;
import org.junit.jupiter.api.Test;

class ModelChoicesTest {
  private static final String ALL = "";

  @Test
  void aChoiceForAllReplacesEarlierOnesForSingleVolumesInItsPartitionOnly() {
    ModelChoices choices = new ModelChoices("initial");
    choices.choose(0, 10, "a", "own");
    assertThat(choices.modelOf(0, "a")).isEqualTo("own");
    assertThat(choices.modelOf(0, "b")).isEqualTo("initial");

    choices.choose(0, 11, ALL, "shared");
    assertThat(choices.modelOf(0, "a")).isEqualTo("shared");
    assertThat(choices.modelOf(1, "a")).isEqualTo("initial");
  }

  @Property(tries = 300, seed = "1")
  void whatLaggingSubtasksSavedMergesToTheLatestChoices(@ForAll long seed) {
    Random random = new Random(seed);
    List<String> volumes = List.of(ALL, "a", "b");
    ModelChoices latest = new ModelChoices("initial");
    List<Tuple4<Integer, Long, String, String>> saved = new ArrayList<>();
    for (int offset = 0; offset < 12; offset++) {
      latest.choose(random.nextInt(2), offset, volumes.get(random.nextInt(3)), "model" + offset);
      saved.addAll(latest.save());
    }
    Collections.shuffle(saved, random);

    assertThat(ModelChoices.restore(saved, "initial").save())
        .containsExactlyInAnyOrderElementsOf(latest.save());
  }

  @Test
  void onlyANewInitialModelOverrulesWhatWasPublished() {
    ModelChoices choices = new ModelChoices("first");
    choices.choose(0, 5, ALL, "published");

    assertThat(ModelChoices.restore(choices.save(), "first").modelOf(0, "a"))
        .isEqualTo("published");
    assertThat(ModelChoices.restore(choices.save(), null).modelOf(1, "a")).isEqualTo("first");
    assertThat(ModelChoices.restore(choices.save(), "second").modelOf(0, "a")).isEqualTo("second");
  }
}
