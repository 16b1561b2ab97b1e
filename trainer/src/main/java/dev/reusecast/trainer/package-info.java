/** Makes a model from traces: the data set, the network, its training and its ONNX file. */
@NullMarked
package dev.reusecast.trainer;

import org.jspecify.annotations.NullMarked;
