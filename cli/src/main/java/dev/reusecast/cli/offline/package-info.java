/** Commands that work through a finite trace: simulating, evaluating and training. */
@NullMarked
package dev.reusecast.cli.offline;

import org.jspecify.annotations.NullMarked;
