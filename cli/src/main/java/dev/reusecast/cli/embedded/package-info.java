/** A Kafka broker and a Flink cluster inside this process. */
@NullMarked
package dev.reusecast.cli.embedded;

import org.jspecify.annotations.NullMarked;
