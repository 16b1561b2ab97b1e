/** The topics, the records in them, and the way to the brokers. */
@NullMarked
package dev.reusecast.job.kafka;

import org.jspecify.annotations.NullMarked;
