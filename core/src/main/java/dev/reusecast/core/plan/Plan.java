package dev.reusecast.core.plan;

import dev.reusecast.core.cache.PolicyKind;
import java.io.Serializable;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;

/**
 * What is simulated. The same plan gives the same counts in one process and in the Flink job.
 *
 * @param sampleRate the share of blocks that is simulated, in (0, 1]
 * @param historyAccesses a block not accessed for longer is forgotten; or {@link #FOREVER}
 * @param defaults the plan of each volume that {@code volumes} does not name
 */
public record Plan(
    List<PolicyKind> policies,
    int blockSizeBytes,
    double sampleRate,
    long historyAccesses,
    VolumePlan defaults,
    Map<String, VolumePlan> volumes)
    implements Serializable {
  public static final long FOREVER = Long.MAX_VALUE;

  public Plan {
    policies = List.copyOf(new LinkedHashSet<>(policies));
    volumes = Map.copyOf(volumes);
  }

  public VolumePlan volume(String name) {
    return volumes.getOrDefault(name, defaults);
  }

  public boolean learned() {
    return policies.stream().anyMatch(PolicyKind::learned);
  }
}
