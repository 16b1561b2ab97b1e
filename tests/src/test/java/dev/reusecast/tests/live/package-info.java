/** The job on a real broker and real Flink clusters, and the commands that operate it. */
@NullMarked
package dev.reusecast.tests.live;

import org.jspecify.annotations.NullMarked;
