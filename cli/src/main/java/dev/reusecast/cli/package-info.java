/** The command line: the entry point and what its commands share. */
@NullMarked
package dev.reusecast.cli;

import org.jspecify.annotations.NullMarked;
