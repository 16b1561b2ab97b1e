/** Results, and the forms in which people and scripts read them. */
@NullMarked
package dev.reusecast.core.report;

import org.jspecify.annotations.NullMarked;
