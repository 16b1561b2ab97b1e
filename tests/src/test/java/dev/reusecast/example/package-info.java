/** Reusecast as a library. */
@NullMarked
package dev.reusecast.example;

import org.jspecify.annotations.NullMarked;
