/**
 * The library interface. It is the only package that later releases keep compatible: the others are
 * public so that Reusecast's modules can reach each other.
 */
@NullMarked
package dev.reusecast.api;

import org.jspecify.annotations.NullMarked;
