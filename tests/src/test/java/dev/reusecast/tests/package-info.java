/** Rules for the whole tree, and what the end-to-end tests share. */
@NullMarked
package dev.reusecast.tests;

import org.jspecify.annotations.NullMarked;
