/** The JSON form of the records that the job writes. The schemas are in {@code src/main/avro}. */
@NullMarked
package dev.reusecast.schemas;

import org.jspecify.annotations.NullMarked;
