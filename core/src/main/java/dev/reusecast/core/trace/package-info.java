/** Requests and where they come from. */
@NullMarked
package dev.reusecast.core.trace;

import org.jspecify.annotations.NullMarked;
