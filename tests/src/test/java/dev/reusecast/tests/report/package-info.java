/** The report in a browser, the launcher and the archive. */
@NullMarked
package dev.reusecast.tests.report;

import org.jspecify.annotations.NullMarked;
