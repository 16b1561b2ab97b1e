/** Writes a trace in another format. */
@NullMarked
package dev.reusecast.core.trace.convert;

import org.jspecify.annotations.NullMarked;
