/** Benchmarks of one process. Each compares things that it measures in the same run. */
@NullMarked
package dev.reusecast.bench;

import org.jspecify.annotations.NullMarked;
