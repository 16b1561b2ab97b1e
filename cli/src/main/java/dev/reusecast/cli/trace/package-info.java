/** Commands and options for trace files themselves. */
@NullMarked
package dev.reusecast.cli.trace;

import org.jspecify.annotations.NullMarked;
