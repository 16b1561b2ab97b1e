/** Commands that run, feed and query the streaming job. */
@NullMarked
package dev.reusecast.cli.live;

import org.jspecify.annotations.NullMarked;
