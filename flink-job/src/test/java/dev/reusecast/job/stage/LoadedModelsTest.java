package dev.reusecast.job.stage;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.flink.api.common.externalresource.ExternalResourceInfo;
import org.junit.jupiter.api.Test;

class LoadedModelsTest {
  /** What Flink's GPU driver reports. */
  private record Gpu(String index) implements ExternalResourceInfo {
    @Override
    public Optional<String> getProperty(String key) {
      return Optional.of(index).filter(value -> key.equals("index"));
    }

    @Override
    public Collection<String> getKeys() {
      return List.of("index");
    }
  }

  @Test
  void subtasksTakeTurnsOnTheGpusThatFlinkGave() {
    Set<Gpu> gpus = Set.of(new Gpu("10"), new Gpu("3"));

    assertThat(IntStream.range(0, 3).map(subtask -> LoadedModels.gpuIndex(gpus, subtask)))
        .containsExactly(3, 10, 3);
  }

  @Test
  void withoutExternalResourcesTheFirstGpuIsUsed() {
    assertThat(LoadedModels.gpuIndex(Set.of(), 5)).isZero();
  }
}
