/**
 * Benchmarks of the Kafka and Flink job. Each takes one argument, which scales its number of
 * accesses.
 */
@NullMarked
package dev.reusecast.bench.stream;

import org.jspecify.annotations.NullMarked;
