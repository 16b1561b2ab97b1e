/** The operators. Each holds state and calls one of the stages in {@code core}. */
@NullMarked
package dev.reusecast.job.stage;

import org.jspecify.annotations.NullMarked;
