/** Kafka clients: traces into the access topic, and traces and results out of topics. */
@NullMarked
package dev.reusecast.cli.topic;

import org.jspecify.annotations.NullMarked;
