/** The files in docker and k8s, checked without an engine against their schemas and the product. */
@NullMarked
package dev.reusecast.tests.deploy;

import org.jspecify.annotations.NullMarked;
