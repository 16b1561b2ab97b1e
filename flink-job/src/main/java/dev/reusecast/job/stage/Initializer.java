package dev.reusecast.job.stage;

import java.lang.annotation.ElementType;
import java.lang.annotation.Target;

/** Tells the null checker that Flink calls this method before any other. */
@Target(ElementType.METHOD)
@interface Initializer {}
