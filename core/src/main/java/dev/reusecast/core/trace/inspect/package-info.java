/** Describes what is in a trace, volume by volume. */
@NullMarked
package dev.reusecast.core.trace.inspect;

import org.jspecify.annotations.NullMarked;
