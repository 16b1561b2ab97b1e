package dev.reusecast.tests;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.reusecast");

  @ParameterizedTest(name = "{0} does not use {1}")
  @CsvSource({
    "schemas, dev.reusecast.core dev.reusecast.trainer dev.reusecast.job dev.reusecast.cli",
    "core, dev.reusecast.schemas dev.reusecast.trainer dev.reusecast.job dev.reusecast.cli dev.reusecast.api",
    "core, org.apache.flink org.apache.kafka ai.djl.pytorch picocli",
    "trainer, dev.reusecast.schemas dev.reusecast.job dev.reusecast.cli org.apache.flink org.apache.kafka",
    "job, dev.reusecast.trainer dev.reusecast.cli kafka ai.djl",
    // The stages that predict never see a trace's totals, nor anything downstream of them.
    "core.feature, dev.reusecast.core.predict dev.reusecast.core.simulate dev.reusecast.core.report",
    "core.predict, dev.reusecast.core.cache dev.reusecast.core.simulate dev.reusecast.core.report",
    "core.cache, dev.reusecast.core.trace dev.reusecast.core.simulate dev.reusecast.core.report"
  })
  void aPartKeepsToWhatItMayUse(String part, String forbidden) {
    String[] packages =
        Stream.of(forbidden.split(" ")).map(name -> name + "..").toArray(String[]::new);
    noClasses()
        .that()
        .resideInAPackage("dev.reusecast." + part + "..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(packages)
        .check(PRODUCT);
  }

  @Test
  void thePackagesOfTheCommandLineHaveNoCycle() {
    slices().matching("dev.reusecast.cli.(*)..").should().beFreeOfCycles().check(PRODUCT);
  }

  @Test
  void theLibraryInterfaceShowsNoInternalType() {
    assertThat(PRODUCT.that(resideInAPackage("dev.reusecast.api")))
        .isNotEmpty()
        .flatMap(type -> List.of(type.reflect().getMethods()))
        .allSatisfy(method -> assertThat(method.toString()).doesNotContain("dev.reusecast.core"));
  }
}
