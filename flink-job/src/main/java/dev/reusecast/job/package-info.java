/** The Flink job: its settings, its topology, and its entry point on a cluster. */
@NullMarked
package dev.reusecast.job;

import org.jspecify.annotations.NullMarked;
