/** Requests to block accesses, each with what its block's history says about it. */
@NullMarked
package dev.reusecast.core.feature;

import org.jspecify.annotations.NullMarked;
