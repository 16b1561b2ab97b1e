/** What to simulate: policies, sizes, warm-up and sampling. */
@NullMarked
package dev.reusecast.core.plan;

import org.jspecify.annotations.NullMarked;
