package dev.reusecast.cli.live;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.reusecast.job.kafka.AccessRecord;
import dev.reusecast.job.kafka.AccessRecords;
import dev.reusecast.job.kafka.Brokers;
import dev.reusecast.job.kafka.Connection;
import dev.reusecast.job.settings.ModelFolder;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Switches a running job to another model. */
final class Publisher {
  private Publisher() {}

  /**
   * Puts the model in the folder, then a marker in every partition, since producers differ in which
   * one they choose for a volume. Returns the model's hash.
   */
  static String publish(Connection kafka, ModelFolder folder, byte[] onnx, String volume) {
    String topic = kafka.topics().accesses();
    try (Brokers brokers = new Brokers(kafka)) {
      brokers.require(topic);
    }
    String hash = folder.add(onnx);
    byte[] marker = AccessRecords.encode(new AccessRecord.Switch(volume, hash));
    try (KafkaProducer<byte[], byte[]> producer = kafka.newProducer()) {
      for (var partition : producer.partitionsFor(topic)) {
        producer
            .send(
                new ProducerRecord<>(topic, partition.partition(), volume.getBytes(UTF_8), marker))
            .get();
      }
    } catch (ExecutionException e) {
      throw new IllegalStateException("cannot write to " + kafka, e.getCause());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("interrupted while publishing", e);
    }
    if (volume.equals(AccessRecord.Switch.ALL_VOLUMES)) {
      folder.setCurrent(hash);
    }
    return hash;
  }
}
