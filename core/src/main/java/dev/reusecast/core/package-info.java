/** What every stage shares. Internal: the library interface is {@code dev.reusecast.api}. */
@NullMarked
package dev.reusecast.core;

import org.jspecify.annotations.NullMarked;
