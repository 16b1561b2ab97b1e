/** The three stages in one process, over a finite trace. */
@NullMarked
package dev.reusecast.core.simulate;

import org.jspecify.annotations.NullMarked;
