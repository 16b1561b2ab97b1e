package dev.reusecast.cli.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StateFolderTest {
  @TempDir Path root;

  private static Path checkpoint(Path start, int number, boolean complete) throws IOException {
    Path folder = Files.createDirectories(start.resolve("job").resolve("chk-" + number));
    Files.createFile(folder.resolve(complete ? "_metadata" : "._metadata.inprogress"));
    return folder;
  }

  @Test
  void resumesFromTheLatestCompleteCheckpointOfTheLatestStartThatHasOne() throws IOException {
    Path latest;
    try (StateFolder first = StateFolder.open(root)) {
      assertThat(first.latestCheckpoint()).isEmpty();
      checkpoint(first.checkpoints(), 500, true);
    }
    try (StateFolder fromSavepoint = StateFolder.open(root)) {
      checkpoint(fromSavepoint.checkpoints(), 9, true);
      latest = checkpoint(fromSavepoint.checkpoints(), 10, true);
      checkpoint(fromSavepoint.checkpoints(), 11, false);
    }
    try (StateFolder crashedEarly = StateFolder.open(root)) {
      checkpoint(crashedEarly.checkpoints(), 11, false);
    }
    try (StateFolder folder = StateFolder.open(root)) {
      assertThat(folder.latestCheckpoint()).contains(latest);
      Path own = checkpoint(folder.checkpoints(), 11, true);
      folder.deleteEarlierCheckpoints();
      assertThat(latest).doesNotExist();
      assertThat(own).exists();
    }
  }

  @Test
  void aFolderOfOtherFilesIsLeftAlone() throws IOException {
    Path file = Files.createFile(Files.createDirectory(root.resolve("scratch")).resolve("notes"));

    assertThatThrownBy(() -> StateFolder.open(root)).hasMessageContaining("holds other files");
    assertThat(file).exists();
  }

  @Test
  void checkpointsAreNotTakenToAnotherKafkaCluster() throws IOException {
    try (StateFolder folder = StateFolder.open(root)) {
      folder.requireKafkaCluster("one", false);
    }
    try (StateFolder folder = StateFolder.open(root)) {
      folder.requireKafkaCluster("one", true);
      assertThatThrownBy(() -> folder.requireKafkaCluster("two", true))
          .hasMessageContaining("--bootstrap-servers");
    }
  }

  @Test
  void aLaterFormatIsRefused() throws IOException {
    Files.writeString(root.resolve("reusecast-state.properties"), "format=2");

    assertThatThrownBy(() -> StateFolder.open(root)).hasMessageContaining("newer Reusecast");
  }
}
