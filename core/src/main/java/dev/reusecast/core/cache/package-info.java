/** Eviction policies, and the bank that runs many of them side by side. */
@NullMarked
package dev.reusecast.core.cache;

import org.jspecify.annotations.NullMarked;
