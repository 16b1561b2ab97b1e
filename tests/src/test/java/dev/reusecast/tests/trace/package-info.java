/** Traces through whole commands. */
@NullMarked
package dev.reusecast.tests.trace;

import org.jspecify.annotations.NullMarked;
