package dev.reusecast.trainer;

import ai.onnx.proto.OnnxMl.AttributeProto;
import ai.onnx.proto.OnnxMl.AttributeProto.AttributeType;
import ai.onnx.proto.OnnxMl.GraphProto;
import ai.onnx.proto.OnnxMl.ModelProto;
import ai.onnx.proto.OnnxMl.NodeProto;
import ai.onnx.proto.OnnxMl.TensorProto;
import ai.onnx.proto.OnnxMl.TensorProto.DataType;
import ai.onnx.proto.OnnxMl.ValueInfoProto;
import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.reusecast.core.InputException;
import dev.reusecast.core.predict.ModelCard;
import dev.reusecast.core.predict.Output;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Writes a network as one self-contained ONNX file, and reads its weights back. */
final class OnnxFile {
  private static final String INPUT = "features";

  private final GraphProto.Builder graph = GraphProto.newBuilder().setName("reusecast");

  private OnnxFile() {}

  static byte[] write(Architecture architecture, float[] weights, ModelCard card) {
    OnnxFile file = new OnnxFile();
    file.addWeights(architecture, weights);
    String output = file.addLayers(architecture, card);
    file.graph.addInput(value(INPUT, card.window(), architecture.inputs()));
    file.graph.addOutput(value(output, card.stride(), architecture.outputs()));
    ModelProto.Builder model =
        ModelProto.newBuilder().setIrVersion(8).setProducerName("reusecast").setGraph(file.graph);
    model.addOpsetImportBuilder().setVersion(17);
    card.toMetadata()
        .forEach((key, text) -> model.addMetadataPropsBuilder().setKey(key).setValue(text));
    return model.build().toByteArray();
  }

  /**
   * The weights of an earlier model of this architecture. If that one had fewer outputs, its last
   * stands for the further ones.
   */
  static float[] readWeights(byte[] onnx, Architecture architecture, String name) {
    Map<String, ByteString> stored = new HashMap<>();
    try {
      ModelProto.parseFrom(onnx)
          .getGraph()
          .getInitializerList()
          .forEach(tensor -> stored.put(tensor.getName(), tensor.getRawData()));
    } catch (InvalidProtocolBufferException e) {
      throw new InputException(name + ": not an ONNX model", e);
    }
    FloatBuffer weights = FloatBuffer.allocate(architecture.size());
    for (Architecture.Tensor tensor : architecture.tensors()) {
      FloatBuffer values =
          stored
              .getOrDefault(tensor.name(), ByteString.EMPTY)
              .asReadOnlyByteBuffer()
              .order(ByteOrder.LITTLE_ENDIAN)
              .asFloatBuffer();
      int row = tensor.size() / (int) tensor.shape()[0];
      int missing = tensor.size() - values.limit();
      if (values.limit() == 0
          || missing < 0
          || missing % row != 0
          || (missing > 0 && !tensor.name().startsWith("output"))) {
        throw new InputException(
            name + ": its weights do not fit its settings, so training cannot go on from it");
      }
      for (weights.put(values); missing > 0; missing -= row) {
        weights.put(values.position(values.limit() - row));
      }
    }
    return weights.array();
  }

  private void addWeights(Architecture architecture, float[] weights) {
    int at = 0;
    for (Architecture.Tensor tensor : architecture.tensors()) {
      ByteBuffer bytes =
          ByteBuffer.allocate(tensor.size() * Float.BYTES).order(ByteOrder.LITTLE_ENDIAN);
      bytes.asFloatBuffer().put(weights, at, tensor.size());
      at += tensor.size();
      TensorProto.Builder initializer = graph.addInitializerBuilder().setName(tensor.name());
      initializer.setDataType(DataType.FLOAT_VALUE).setRawData(ByteString.copyFrom(bytes));
      Arrays.stream(tensor.shape()).forEach(initializer::addDims);
    }
  }

  private String addLayers(Architecture architecture, ModelCard card) {
    String flow = INPUT;
    int width = architecture.inputs();
    if (architecture.layers() > 0) {
      // ONNX Runtime's LSTM wants time first.
      flow = swapFirstAxes(flow);
      for (int layer = 0; layer < architecture.layers(); layer++) {
        String name = "lstm" + layer;
        flow =
            node(
                "LSTM",
                List.of(integer("hidden_size", architecture.width())),
                flow,
                name + ".W",
                name + ".R",
                name + ".B");
        flow = node("Squeeze", List.of(), flow, constant(1));
      }
      flow = swapFirstAxes(flow);
      width = architecture.width();
      if (architecture.head() > 0) {
        flow = node("Concat", List.of(integer("axis", 2)), flow, INPUT);
        width += architecture.inputs();
      }
    }
    if (card.stride() < card.window()) {
      flow =
          node(
              "Slice",
              List.of(),
              flow,
              constant(card.window() - card.stride()),
              constant(card.window()),
              constant(1));
    }
    flow = node("Reshape", List.of(), flow, constant(-1, width));
    for (String name : architecture.denseLayers()) {
      flow = node("Gemm", List.of(integer("transB", 1)), flow, name + ".W", name + ".B");
      flow = name.equals("output") ? flow : node("Relu", List.of(), flow);
    }
    flow = card.output() == Output.HAZARD ? node("Sigmoid", List.of(), flow) : flow;
    return node("Reshape", List.of(), flow, constant(-1, card.stride(), architecture.outputs()));
  }

  private String swapFirstAxes(String input) {
    AttributeProto order =
        AttributeProto.newBuilder()
            .setName("perm")
            .setType(AttributeType.INTS)
            .addAllInts(List.of(1L, 0L, 2L))
            .build();
    return node("Transpose", List.of(order), input);
  }

  /** Adds a node, and returns the name that it shares with its output. */
  private String node(String operator, List<AttributeProto> attributes, String... inputs) {
    String name = operator + graph.getNodeCount();
    graph.addNode(
        NodeProto.newBuilder()
            .setName(name)
            .setOpType(operator)
            .addAllInput(List.of(inputs))
            .addOutput(name)
            .addAllAttribute(attributes));
    return name;
  }

  private String constant(long... values) {
    String name = "constant" + graph.getInitializerCount();
    TensorProto.Builder tensor =
        graph
            .addInitializerBuilder()
            .setName(name)
            .setDataType(DataType.INT64_VALUE)
            .addDims(values.length);
    Arrays.stream(values).forEach(tensor::addInt64Data);
    return name;
  }

  private static AttributeProto integer(String name, long value) {
    return AttributeProto.newBuilder().setName(name).setType(AttributeType.INT).setI(value).build();
  }

  private static ValueInfoProto value(String name, int steps, int width) {
    ValueInfoProto.Builder value = ValueInfoProto.newBuilder().setName(name);
    var shape =
        value
            .getTypeBuilder()
            .getTensorTypeBuilder()
            .setElemType(DataType.FLOAT_VALUE)
            .getShapeBuilder();
    shape.addDimBuilder().setDimParam("windows");
    shape.addDimBuilder().setDimValue(steps);
    shape.addDimBuilder().setDimValue(width);
    return value.build();
  }
}
