/** What travels between operators. None of it is ever stored, so its bytes may change freely. */
@NullMarked
package dev.reusecast.job.edge;

import org.jspecify.annotations.NullMarked;
