package dev.reusecast.core.predict;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.reusecast.core.InputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DeviceTest {
  @ParameterizedTest
  @CsvSource({
    "AUTO,true,CUDA",
    "AUTO,false,CPU",
    "CPU,true,CPU",
    "CPU,false,CPU",
    "CUDA,true,CUDA"
  })
  void theChoiceFollowsWhatIsPresent(Device asked, boolean cudaPresent, Device chosen) {
    assertThat(asked.resolve(cudaPresent)).isEqualTo(chosen);
  }

  @Test
  void cudaWithoutCudaIsAnErrorAndNoFallback() {
    assertThatThrownBy(() -> Device.CUDA.resolve(false))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("CUDA is not available");
  }
}
