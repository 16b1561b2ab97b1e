/** What a job is told at its start, and the folder in which it finds models. */
@NullMarked
package dev.reusecast.job.settings;

import org.jspecify.annotations.NullMarked;
