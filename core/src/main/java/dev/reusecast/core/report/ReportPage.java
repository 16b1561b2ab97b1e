package dev.reusecast.core.report;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.Writer;
import java.util.OptionalDouble;

/** {@code report.html}. */
public final class ReportPage {
  /** Stands within the first lines of the page, in this release and every other. */
  public static final String SIGNATURE = "<meta name=\"generator\" content=\"Reusecast";

  private ReportPage() {}

  public static void write(
      Results results, OptionalDouble targetMissRatio, String version, Writer out)
      throws IOException {
    StringWriter table = new StringWriter();
    ResultsTable.write(results, targetMissRatio, new PrintWriter(table));
    out.write("<!doctype html>\n<meta charset=\"utf-8\">\n" + SIGNATURE + " " + version + "\">\n");
    out.write("<pre>" + table.toString().replace("&", "&amp;").replace("<", "&lt;") + "</pre>\n");
  }
}
