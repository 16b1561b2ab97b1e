/** What the job shows in Flink's dashboard and in Prometheus. */
@NullMarked
package dev.reusecast.job.metrics;

import org.jspecify.annotations.NullMarked;
