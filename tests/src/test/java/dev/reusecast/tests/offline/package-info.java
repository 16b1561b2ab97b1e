/** The commands that work through a finite trace. */
@NullMarked
package dev.reusecast.tests.offline;

import org.jspecify.annotations.NullMarked;
